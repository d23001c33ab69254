/* Juvan's general scheme (see scheme_recursive.h), with a counter for each level in place of the
 * call stack. The including file defines f as the macro scheme_position. */
#include "libperm/orders/exchange.h"

static perm_tally scheme_iterative(const perm_job *job, uint32_t *p, unsigned levels,
                                   perm_tally tally) {
    unsigned run[PERM_MAX_N + 1] = {0};
    tally = visit(job, p, tally);
    unsigned k = 2;
    while (k <= levels && !stopped(tally)) {
        if (run[k] < k - 1) {
            exchange(p, scheme_position(job, k, run[k]), k - 1);
            run[k]++;
            tally = visit(job, p, tally);
            k = 2;
        } else {
            run[k] = 0;
            k++;
        }
    }
    return tally;
}
