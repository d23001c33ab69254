/* Sequences, ranks and steps, against the articles' worked examples. */
#include "testing.h"

#include <perm/perm.h>
#include <string.h>

/* Rows as the articles write them: "1234 2134 ...". */
static int append_row(const uint32_t *p, unsigned n, void *context) {
    char *end = (char *)context + strlen(context);
    if (end != context) {
        *end++ = ' ';
    }
    for (unsigned j = 0; j < n; j++) {
        *end++ = (char)('1' + p[j]);
    }
    *end = '\0';
    return 0;
}

static unsigned read_row(const char *text, uint32_t *p) {
    unsigned n = (unsigned)strlen(text);
    for (unsigned j = 0; j < n; j++) {
        p[j] = (uint32_t)(text[j] - '1');
    }
    return n;
}

static void assert_row(const uint32_t *p, unsigned n, const char *expected) {
    char text[32] = "";
    append_row(p, n, text);
    assert_string_equal(text, expected);
}

static uint64_t rank_of(perm_order order, const char *text) {
    uint32_t p[PERM_MAX_N];
    uint64_t rank = UINT64_MAX;
    assert_int_equal(perm_rank(order, p, read_row(text, p), &rank), PERM_OK);
    return rank;
}

static void every_generator_gives_the_published_sequence(void **state) {
    (void)state;
    static const struct {
        unsigned n;
        const char *rows;
    } published[PERM_ORDER_COUNT] = {
        [PERM_HEAP] = {4, "1234 2134 3124 1324 2314 3214 4213 2413 1423 4123 2143 1243 "
                          "1342 3142 4132 1432 3412 4312 4321 3421 2431 4231 3241 2341"},
        [PERM_HEAP_VESEL] = {4, "1234 2134 3124 1324 2314 3214 4231 2431 3421 4321 2341 3241 "
                                "4132 1432 3412 4312 1342 3142 4123 1423 2413 4213 1243 2143"},
        [PERM_LEX] = {3, "123 132 213 231 312 321"},
        [PERM_SWAP] = {3, "231 321 312 132 213 123"},
        [PERM_NETWORK] = {3, "123 213 312 132 231 321"},
        [PERM_DENES] = {3, "123 213 132 231 312 321"},
        [PERM_PLAIN] = {3, "123 132 312 321 231 213"},
        [PERM_INSERTION] = {3, "312 132 123 321 231 213"},
    };
    const perm_generator *generator;
    for (size_t i = 0; (generator = perm_generator_at(i)); i++) {
        char rows[256] = "";
        unsigned n = published[generator->order].n;
        assert_int_equal(perm_generator_visit(generator, n, perm_all(n), append_row, rows),
                         PERM_OK);
        assert_string_equal(rows, published[generator->order].rows);
        assert_ptr_equal(perm_generator_find(generator->name), generator);
    }
    assert_null(perm_generator_find("heap"));
}

static void a_level_of_heap_has_juvans_net_effect(void **state) {
    (void)state;
    static const char *const cycles[] = {"12", "13", "1432", "15", "165234", "17", "18723456"};
    for (unsigned k = 2; k <= 8; k++) {
        uint32_t cycle[PERM_MAX_N], last[PERM_MAX_N], expected[PERM_MAX_N];
        unsigned length = read_row(cycles[k - 2], cycle);
        perm_unrank(PERM_LEX, k, 0, expected);
        for (unsigned j = 0; j < length; j++) {
            expected[cycle[(j + 1) % length]] = cycle[j];
        }
        assert_int_equal(perm_unrank(PERM_HEAP, k, perm_factorial(k) - 1, last), PERM_OK);
        assert_memory_equal(last, expected, k * sizeof *last);
    }
}

static void the_network_table_follows_from_its_rule(void **state) {
    (void)state;
    static const char *const table[] = {"1",      "11",      "123",      "3131",     "34323",
                                        "531531", "5272123", "71553371", "781654923"};
    for (unsigned k = 2; k <= 10; k++) {
        uint32_t row[PERM_MAX_N];
        for (unsigned i = 0; i < k - 1; i++) {
            row[i] = perm_scheme_network(k, i, NULL);
        }
        assert_row(row, k - 1, table[k - 2]);
    }
    for (unsigned run = 0; run < 20; run++) {
        uint32_t p[PERM_MAX_N];
        perm_unrank(PERM_NETWORK, 20, run * perm_factorial(19), p);
        assert_int_equal(p[19], 19 - run);
    }
}

typedef struct census {
    perm_order order;
    unsigned visits, distinct, in_order;
    bool seen[720];
} census;

static int take_census(const uint32_t *p, unsigned n, void *context) {
    census *count = context;
    uint64_t rank = 0;
    assert_int_equal(perm_rank(count->order, p, n, &rank), PERM_OK);
    count->in_order += rank == count->visits++;
    count->distinct += !count->seen[rank];
    count->seen[rank] = true;
    return 0;
}

static unsigned network_as_printed(unsigned k, unsigned i, void *context) {
    return k == 6 && i == 4 ? 0 : perm_scheme_network(k, i, context);
}

static unsigned out_of_range(unsigned k, unsigned i, void *context) {
    (void)i, (void)context;
    return k - 1;
}

static void the_general_scheme_takes_the_callers_f(void **state) {
    (void)state;
    census heap = {.order = PERM_HEAP}, network = {.order = PERM_NETWORK}, printed = network;
    assert_int_equal(perm_visit_scheme(perm_scheme_heap, 6, take_census, &heap), PERM_OK);
    assert_int_equal(perm_visit_scheme(perm_scheme_network, 6, take_census, &network), PERM_OK);
    assert_int_equal(perm_visit_scheme(network_as_printed, 6, take_census, &printed), PERM_OK);
    assert_int_equal(heap.in_order, 720);
    assert_int_equal(network.in_order, 720);
    assert_int_equal(printed.visits, 720);
    assert_int_equal(printed.distinct, 600);
    assert_int_equal(perm_visit_scheme(out_of_range, 6, take_census, &heap), PERM_ERR_ARGUMENT);
    assert_int_equal(perm_visit_scheme(perm_scheme_heap, 21, take_census, &heap), PERM_ERR_SIZE);
}

static void ranks_and_digits_match_the_articles(void **state) {
    (void)state;
    uint32_t p[PERM_MAX_N], digits[PERM_MAX_N];
    assert_int_equal(rank_of(PERM_LEX, "42315"), 80);
    assert_int_equal(rank_of(PERM_LEX, "42351"), 81);
    assert_int_equal(rank_of(PERM_LEX, "132"), 1);
    assert_int_equal(rank_of(PERM_DENES, "2431") + 1, 16);

    assert_int_equal(perm_to_digits(p, read_row("42315", p), digits), PERM_OK);
    assert_memory_equal(digits, ((uint32_t[]){3, 1, 1, 0, 0}), 5 * sizeof *digits);
    memset(p, 0, sizeof p);
    assert_int_equal(perm_from_digits(digits, 5, p), PERM_OK);
    assert_row(p, 5, "42315");

    assert_int_equal(perm_unrank(PERM_LEX, 10, 999999, p), PERM_OK);
    assert_memory_equal(p, ((uint32_t[]){2, 7, 8, 3, 9, 1, 5, 4, 6, 0}), 10 * sizeof *p);
    assert_int_equal(perm_factorial(0), 1);
    assert_int_equal(perm_factorial(20), 2432902008176640000u);
    assert_int_equal(perm_factorial(21), 0);
}

static void bad_arguments_are_refused(void **state) {
    (void)state;
    uint32_t p[PERM_MAX_N + 1] = {0, 0, 2};
    uint64_t rank;
    assert_int_equal(perm_rank(PERM_HEAP, p, 3, &rank), PERM_ERR_NOT_PERMUTATION);
    assert_int_equal(perm_rank(PERM_LEX, (uint32_t[]){0, 33}, 2, &rank), PERM_ERR_NOT_PERMUTATION);
    assert_int_equal(perm_rank(PERM_LEX, p, 21, &rank), PERM_ERR_SIZE);
    assert_int_equal(perm_unrank(PERM_PLAIN, 3, 6, p), PERM_ERR_RANK);
    assert_int_equal(perm_unrank(PERM_LEX, 3, 0, NULL), PERM_ERR_ARGUMENT);
    assert_int_equal(perm_from_digits((uint32_t[]){0, 1}, 2, p), PERM_ERR_ARGUMENT);
    assert_int_equal(perm_visit(PERM_LEX, 3, (perm_range){2, 5}, append_row, p), PERM_ERR_RANK);
    assert_int_equal(perm_visit(PERM_LEX, 3, (perm_range){2, UINT64_MAX}, append_row, p),
                     PERM_ERR_RANK);
    assert_int_equal(perm_visit(PERM_LEX, 21, perm_all(21), append_row, p), PERM_ERR_SIZE);
    assert_int_equal(perm_visit_unrolled(PERM_PLAIN, 3, perm_all(3), append_row, p),
                     PERM_ERR_UNSUPPORTED);
}

static void next_and_previous_handle_repeats(void **state) {
    (void)state;
    uint32_t p[PERM_MAX_N];
    assert_true(perm_next(p, read_row("3421", p)));
    assert_row(p, 4, "4123");

    char forwards[64] = "", backwards[64] = "";
    read_row("1122", p);
    do {
        append_row(p, 4, forwards);
    } while (perm_next(p, 4));
    do {
        append_row(p, 4, backwards);
    } while (perm_previous(p, 4));
    assert_string_equal(forwards, "1122 1212 1221 2112 2121 2211");
    assert_string_equal(backwards, "2211 2121 2112 1221 1212 1122");
    assert_false(perm_next(p, 0));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_generator_gives_the_published_sequence),
        cmocka_unit_test(a_level_of_heap_has_juvans_net_effect),
        cmocka_unit_test(the_network_table_follows_from_its_rule),
        cmocka_unit_test(the_general_scheme_takes_the_callers_f),
        cmocka_unit_test(ranks_and_digits_match_the_articles),
        cmocka_unit_test(bad_arguments_are_refused),
        cmocka_unit_test(next_and_previous_handle_repeats),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
