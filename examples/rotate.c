/* A generator of your own: permbench run --quick --candidate examples/rotate.c
 *
 * Rotating the first k elements k times brings them back, and puts each of them last once. */
#include <perm/candidate.h>

static void rotate(uint32_t *p, unsigned k) {
    const uint32_t first = p[0];
    for (unsigned j = 1; j < k; j++) {
        p[j - 1] = p[j];
    }
    p[k - 1] = first;
}

static void permute(uint32_t *p, unsigned k) {
    if (k <= 1) {
        PERM_VISIT(p);
        return;
    }
    for (unsigned turn = 0; turn < k; turn++) {
        permute(p, k - 1);
        rotate(p, k);
    }
}

void perm_candidate(uint32_t *p, unsigned n) {
    permute(p, n);
}
