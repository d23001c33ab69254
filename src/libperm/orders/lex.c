/* Lexicographic order. The rank's digits in the factorial base are those of digits_by_position. */
#include "libperm/orders/digits.h"
#include "libperm/orders/rules.h"

static uint64_t rank_of(perm_order order, const uint32_t *p, unsigned n) {
    (void)order;
    uint32_t digits[PERM_MAX_N];
    digits_by_position(p, n, digits);
    uint64_t rank = 0;
    for (unsigned j = 0; j < n; j++) {
        rank = rank * (n - j) + digits[j];
    }
    return rank;
}

static void unrank(perm_order order, unsigned n, uint64_t rank, uint32_t *p) {
    (void)order;
    for (unsigned k = 1; k <= n; k++) {
        p[n - k] = (uint32_t)(rank % k);
        rank /= k;
    }
    from_digits_by_position(p, n, p);
}

const perm_order_rules perm_rules_lex = {
    .name = "lex",
    .rank = rank_of,
    .unrank = unrank,
    .window = PERM_WINDOW_LAST,
};
