/* The insertion order without recursion. Each element has a counter of its moves, and each step
 * moves the largest element that has not yet been in all its places. */
#include "libperm/generators/generator.h"
#include "libperm/orders/insertion_step.h"

static perm_tally permute(const perm_job *job, uint32_t *p, unsigned levels, perm_tally tally) {
    const unsigned n = job->n, held = n - levels;
    unsigned moves[PERM_MAX_N + 1] = {0}; /* moves[k] is for element k - 1, which has k places */
    for (;;) {
        tally = visit(job, p, tally);
        unsigned k = n;
        while (k > held && moves[k] == k - 1) {
            moves[k--] = 0;
        }
        if (k == held || stopped(tally)) {
            return tally;
        }
        insertion_step(p, n, k - 1, moves[k]++);
    }
}

PERM_TEXTBOOK_GENERATOR(insertion_iterative, PERM_INSERTION, permute)
