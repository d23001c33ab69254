/* <perm/search.h>, on a maximum of doubles that are all below zero. */
#define PERM_WORK_TYPE double
#define PERM_WORK_COMBINE max
#include "testing.h"

#include <perm/perm.h>
#include <perm/search.h>

enum { N = 7 };
static const uint32_t target[N] = {3, 6, 0, 5, 1, 4, 2};

double perm_work(const uint32_t *p, unsigned n) {
    double value = -0.5;
    for (unsigned j = 0; j < n; j++) {
        value -= p[j] != target[j];
    }
    return value;
}

static void assert_found(const perm_search *search, perm_order order) {
    uint32_t p[PERM_MAX_N];
    assert_true(search->value == -0.5);
    assert_int_equal(search->visited, perm_factorial(N));
    perm_search_best(search, order, N, p);
    assert_memory_equal(p, target, sizeof target);
}

static void each_visitor_finds_a_negative_maximum_and_its_permutation(void **state) {
    (void)state;
    perm_search search = perm_search_start();
    perm_visit(PERM_HEAP, N, perm_all(N), perm_search_row, &search);
    assert_found(&search, PERM_HEAP);

    search = perm_search_start();
    perm_visit_blocks(PERM_SWAP, N, perm_all(N), perm_search_rows, &search);
    assert_found(&search, PERM_SWAP);

    search = perm_search_start();
    perm_visit_columns(PERM_PLAIN, N, perm_all(N), perm_search_columns, &search);
    assert_found(&search, PERM_PLAIN);

    search = perm_search_start();
    perm_visit_prefixes(N, perm_search_prefix, &search);
    assert_found(&search, PERM_LEX);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_visitor_finds_a_negative_maximum_and_its_permutation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
