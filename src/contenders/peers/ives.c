/* F. M. Ives, "Permutation enumeration: four new permutation algorithms" (1976).
 * The first element walks to the end, and then the two ends are exchanged. When that brings the
 * last element home, the same is done one step further in, without the two ends. */
#include "contenders/peers/unordered.h"
#include "libperm/orders/exchange.h"

/* Takes one step at the levels inside the outermost one. Returns false when all have finished. */
static inline bool step_inside(uint32_t *p, unsigned n, unsigned *walker) {
    for (unsigned low = 1, high = n - 2; low < high; low++, high--) {
        if (walker[low] < high) {
            exchange(p, walker[low], walker[low] + 1);
            walker[low]++;
            return true;
        }
        exchange(p, low, high);
        walker[low] = low;
        if (p[high] != high) {
            return true;
        }
    }
    return false;
}

static perm_tally permute(const perm_job *job, uint32_t *p, unsigned n, perm_tally tally) {
    if (n < 2) {
        return visit(job, p, tally);
    }
    unsigned walker[PERM_MAX_N];
    fill_identity(walker, 0, PERM_MAX_N);
    do {
        const uint32_t walking = p[0];
        tally = visit(job, p, tally);
        for (size_t position = 1; position < n && !stopped(tally); position++) {
            p[position - 1] = p[position];
            p[position] = walking;
            tally = visit(job, p, tally);
        }
        exchange(p, 0, n - 1);
    } while (!stopped(tally) && (p[n - 1] != n - 1 || step_inside(p, n, walker)));
    return tally;
}

BENCH_UNORDERED_PEER(ives, permute)
