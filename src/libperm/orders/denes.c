/* Dénes's order. The rank's digits in the factorial base are those of digits_by_element, and the
 * largest element has the most significant one. */
#include "libperm/orders/digits.h"
#include "libperm/orders/rules.h"

static uint64_t rank_of(perm_order order, const uint32_t *p, unsigned n) {
    (void)order;
    uint32_t passed[PERM_MAX_N] = {0};
    digits_by_element(p, n, passed);
    uint64_t rank = 0;
    for (unsigned k = n; k > 0; k--) {
        rank = rank * k + passed[k - 1];
    }
    return rank;
}

static void unrank(perm_order order, unsigned n, uint64_t rank, uint32_t *p) {
    (void)order;
    uint32_t passed[PERM_MAX_N] = {0};
    for (unsigned k = 1; k <= n; k++) {
        passed[k - 1] = (uint32_t)(rank % k);
        rank /= k;
    }
    from_digits_by_element(passed, n, p);
}

const perm_order_rules perm_rules_denes = {
    .name = "denes",
    .rank = rank_of,
    .unrank = unrank,
    .movers = PERM_LEAST_MOVE,
};
