/* Vesel's Algorithm 4, "Heap", line by line. One misprint is corrected: the loop runs to k, not to
 * n. */
#include "listings/dialect.h"

static void heap(int k, int n, sequence p) {
    if (k == 1) {
        visit(n, p);
    } else {
        for (int i = 1; i <= k; i++) {
            heap(k - 1, n, p);
            if (k % 2 == 0) {
                exchange(p[i], p[k]);
            } else {
                exchange(p[1], p[k]);
            }
        }
    }
}

LISTING_ENTRY(heap_vesel) {
    heap(n, n, p);
}
