/* The swap order: exchange a position with the last one, recurse, and exchange back. This is
 * Vesel's Algorithm 1, the row "permutacije" in Table 2. */
#include "libperm/generators/generator.h"
#include "libperm/orders/exchange.h"

static perm_tally permute(const perm_job *job, uint32_t *p, unsigned k, perm_tally tally) {
    if (k <= 1) {
        return visit(job, p, tally);
    }
    for (unsigned i = 0; i < k && !stopped(tally); i++) {
        exchange(p, i, k - 1);
        tally = permute(job, p, k - 1, tally);
        exchange(p, i, k - 1);
    }
    return tally;
}

PERM_TEXTBOOK_GENERATOR(swap_recursive, PERM_SWAP, permute)
