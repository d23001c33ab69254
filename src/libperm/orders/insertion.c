/* The insertion order: each permutation of the smaller elements is replaced by the permutations
 * with the next element inserted at each place, from the left. So the rank has one digit for each
 * element, and the largest element has the least significant one. */
#include "libperm/orders/digits.h"
#include "libperm/orders/rules.h"

/* Converts a count of the smaller elements to the right into a digit of the rank, and back. Element
 * 1 is the only one inserted from the right, because Vesel's list starts with 12, 21. */
static uint32_t from_other_end(unsigned element, uint32_t count) {
    return element == 1 ? count : element - count;
}

static uint64_t rank_of(perm_order order, const uint32_t *p, unsigned n) {
    (void)order;
    uint32_t passed[PERM_MAX_N] = {0};
    digits_by_element(p, n, passed);
    uint64_t rank = 0;
    for (unsigned element = 0; element < n; element++) {
        rank = rank * (element + 1) + from_other_end(element, passed[element]);
    }
    return rank;
}

static void unrank(perm_order order, unsigned n, uint64_t rank, uint32_t *p) {
    (void)order;
    uint32_t passed[PERM_MAX_N] = {0};
    for (unsigned k = n; k > 0; k--) {
        passed[k - 1] = from_other_end(k - 1, (uint32_t)(rank % k));
        rank /= k;
    }
    from_digits_by_element(passed, n, p);
}

const perm_order_rules perm_rules_insertion = {
    .name = "insertion",
    .rank = rank_of,
    .unrank = unrank,
    .movers = PERM_GREATEST_SWEEP,
    .innermost_level_is_widest = true,
};
