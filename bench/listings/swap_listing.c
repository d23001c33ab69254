/* Vesel's Algorithm 1, "permutacije", line by line. One misprint is corrected: the loop runs to k,
 * not to n. */
#include "listings/dialect.h"

static void permutations(int k, int n, sequence p) {
    if (k == 1) {
        visit(n, p);
    } else {
        for (int i = 1; i <= k; i++) {
            exchange(p[i], p[k]);
            permutations(k - 1, n, p);
            exchange(p[i], p[k]);
        }
    }
}

LISTING_ENTRY(swap) {
    permutations(n, n, p);
}
