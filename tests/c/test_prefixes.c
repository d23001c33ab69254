#include "testing.h"

#include <perm/perm.h>

typedef struct walk {
    uint64_t prefixes, whole, last_rank, stop_after;
    bool skips_fixed_points;
} walk;

static perm_prefix_choice follow(const uint32_t *p, unsigned length, unsigned n, void *context) {
    walk *seen = context;
    uint64_t rank;
    assert_int_equal(perm_rank(PERM_LEX, p, n, &rank), PERM_OK);
    assert_int_equal(rank % perm_factorial(n - length), 0); /* the rest is in increasing order */
    if (++seen->prefixes == seen->stop_after) {
        return PERM_PREFIX_STOP;
    }
    if (seen->skips_fixed_points && p[length - 1] == length - 1) {
        return PERM_PREFIX_SKIP;
    }
    if (length == n) {
        assert_true(seen->whole++ == 0 || rank > seen->last_rank);
        seen->last_rank = rank;
    }
    return PERM_PREFIX_GO_ON;
}

static void without_skipping_it_visits_every_prefix_in_order(void **state) {
    (void)state;
    const uint64_t prefixes[] = {1, 1, 4, 15, 64, 325, 1956};
    for (unsigned n = 0; n <= 6; n++) {
        walk seen = {0};
        assert_int_equal(perm_visit_prefixes(n, follow, &seen), PERM_OK);
        assert_int_equal(seen.whole, perm_factorial(n));
        assert_int_equal(seen.prefixes, prefixes[n]);
    }
}

static void skipping_fixed_points_leaves_the_derangements(void **state) {
    (void)state;
    walk seen = {.skips_fixed_points = true};
    assert_int_equal(perm_visit_prefixes(7, follow, &seen), PERM_OK);
    assert_int_equal(seen.whole, 1854);
}

static void it_stops_and_refuses(void **state) {
    (void)state;
    walk seen = {.stop_after = 25};
    assert_int_equal(perm_visit_prefixes(PERM_MAX_N, follow, &seen), PERM_STOPPED);
    assert_int_equal(seen.prefixes, 25);
    assert_int_equal(perm_visit_prefixes(PERM_MAX_N + 1, follow, &seen), PERM_ERR_SIZE);
    assert_int_equal(perm_visit_prefixes(3, NULL, NULL), PERM_ERR_ARGUMENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_skipping_it_visits_every_prefix_in_order),
        cmocka_unit_test(skipping_fixed_points_leaves_the_derangements),
        cmocka_unit_test(it_stops_and_refuses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
