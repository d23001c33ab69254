/* The recursion of heap_vesel_recursive.c on an explicit stack. It makes the same exchanges. */
#include "libperm/generators/generator.h"
#include "libperm/orders/exchange.h"
#include "libperm/orders/levels.h"

static perm_tally permute(const perm_job *job, uint32_t *p, unsigned levels, perm_tally tally) {
    unsigned stack[PERM_MAX_N + 1]; /* the loop counter i of each level above k */
    unsigned k = levels, i = 0;
    for (;;) {
        for (; k > 1; i = 0) {
            stack[k--] = i;
        }
        tally = visit(job, p, tally);
        do {
            if (k == levels || stopped(tally)) {
                return tally;
            }
            i = stack[++k];
            exchange(p, perm_heap_position(k, i), k - 1);
        } while (++i == k);
    }
}

PERM_TEXTBOOK_GENERATOR(heap_vesel_iterative, PERM_HEAP_VESEL, permute)
