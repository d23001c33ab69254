/* Vesel's Algorithms 2 and 3, "naslednja" and "leksikografsko", line by line. Three misprints are
 * corrected: the scan stops before p[0], s counts up, and the last permutation is visited once. */
#include "listings/dialect.h"

static void next(sequence p, int n, bool *exists) {
    int k = n - 1;
    while (k > 0 && p[k] > p[k + 1]) {
        k = k - 1;
    }
    if (k == 0) {
        *exists = false;
    } else {
        *exists = true;
        int j = n;
        while (p[k] > p[j]) {
            j = j - 1;
        }
        exchange(p[k], p[j]);
        int r = n, s = k + 1;
        while (r > s) {
            exchange(p[r], p[s]);
            r = r - 1;
            s = s + 1;
        }
    }
}

LISTING_ENTRY(lex) {
    for (int i = 1; i <= n; i++) {
        p[i] = i;
    }
    bool exists = true;
    visit(n, p);
    while (exists) {
        next(p, n, &exists);
        if (exists) {
            visit(n, p);
        }
    }
}
