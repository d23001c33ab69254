/* Plain changes. The rank has one digit for each element, and the largest element has the least
 * significant one. An element sweeps in the opposite direction whenever the permutation of the
 * smaller elements has an odd rank. */
#include "libperm/orders/digits.h"
#include "libperm/orders/rules.h"

static uint64_t rank_of(perm_order order, const uint32_t *p, unsigned n) {
    (void)order;
    uint32_t passed[PERM_MAX_N] = {0};
    digits_by_element(p, n, passed);
    uint64_t rank = 0;
    for (unsigned element = 0; element < n; element++) {
        rank = rank * (element + 1) + (rank % 2 ? element - passed[element] : passed[element]);
    }
    return rank;
}

static void unrank(perm_order order, unsigned n, uint64_t rank, uint32_t *p) {
    (void)order;
    uint32_t passed[PERM_MAX_N] = {0};
    for (unsigned k = n; k > 0; k--) {
        const uint32_t digit = (uint32_t)(rank % k);
        rank /= k;
        passed[k - 1] = rank % 2 ? k - 1 - digit : digit;
    }
    from_digits_by_element(passed, n, p);
}

const perm_order_rules perm_rules_plain = {
    .name = "plain",
    .rank = rank_of,
    .unrank = unrank,
    .movers = PERM_GREATEST_SWEEP,
    .innermost_level_is_widest = true,
};
