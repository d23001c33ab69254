/* The recursion of denes_recursive.c on an explicit stack. It makes the same exchanges. */
#include "libperm/generators/generator.h"
#include "libperm/generators/places.h"

static perm_tally permute(const perm_job *job, uint32_t *p, unsigned levels, perm_tally tally) {
    places state;
    find_places(&state, p, job->n);
    unsigned stack[PERM_MAX_N + 1]; /* the current copy at each level above k */
    unsigned k = levels, copy = 0;
    for (;;) {
        for (; k > 1; copy = 0) {
            stack[k--] = copy;
        }
        tally = visit(job, p, tally);
        do {
            if (k == levels || stopped(tally)) {
                return tally;
            }
            copy = stack[++k];
        } while (copy == k - 1);
        denes_next_copy(&state, k, copy++);
    }
}

PERM_TEXTBOOK_GENERATOR(denes_iterative, PERM_DENES, permute)
