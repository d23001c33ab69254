/* Properties over seeded ranges: ranks, forms, early stops, shards and threads. */
#include "contenders/contenders.h"
#include "random_range.h"
#include "testing.h"

#include <perm/perm.h>

static void rank_and_unrank_invert_each_other(void **state) {
    (void)state;
    for (int order = 0; order < PERM_ORDER_COUNT; order++) {
        for (unsigned n = 0; n <= PERM_MAX_N; n++) {
            for (int trial = 0; trial < 200; trial++) {
                uint64_t rank = trial ? draw_below(perm_factorial(n)) : perm_factorial(n) - 1;
                uint64_t back = UINT64_MAX;
                uint32_t p[PERM_MAX_N];
                assert_int_equal(perm_unrank((perm_order)order, n, rank, p), PERM_OK);
                assert_int_equal(perm_rank((perm_order)order, p, n, &back), PERM_OK);
                assert_int_equal(back, rank);
            }
        }
    }
}

typedef struct follower {
    perm_order order;
    uint64_t rank, stop_at;
} follower;

static int follow(const uint32_t *p, unsigned n, void *context) {
    follower *expected = context;
    uint64_t rank = UINT64_MAX;
    assert_int_equal(perm_rank(expected->order, p, n, &rank), PERM_OK);
    assert_int_equal(rank, expected->rank);
    return expected->rank++ == expected->stop_at;
}

static void every_form_follows_its_order_from_any_rank(void **state) {
    (void)state;
    const bench_contender *contender;
    for (size_t i = 0; (contender = bench_contender_at(i)); i++) {
        for (unsigned n = 0; bench_has_order(contender) && n <= PERM_MAX_N; n++) {
            const perm_range range = range_across_level(n, n, 3000);
            const perm_runner runner = contender->runners[BENCH_CALLBACK];
            follower whole = {contender->order, range.first, UINT64_MAX};
            assert_int_equal(perm_runner_visit(runner, n, range, follow, &whole), PERM_OK);
            assert_int_equal(whole.rank, range.first + range.count);

            follower cut = {contender->order, range.first, range.first + draw_below(range.count)};
            assert_int_equal(perm_runner_visit(runner, n, range, follow, &cut), PERM_STOPPED);
            assert_int_equal(cut.rank, cut.stop_at + 1);

            const perm_range empty = {perm_factorial(n), 0};
            assert_int_equal(perm_runner_visit(runner, n, empty, follow, NULL), PERM_OK);
        }
    }
}

/* It changes to the unrolled form on the way. */
static void a_long_visit_has_no_seam(void **state) {
    (void)state;
    const perm_range range = {123457, 90001};
    for (perm_order order = 0; order < PERM_ORDER_COUNT; order++) {
        follower whole = {order, range.first, UINT64_MAX};
        assert_int_equal(perm_visit(order, 9, range, follow, &whole), PERM_OK);
        assert_int_equal(whole.rank, range.first + range.count);
    }
    for (uint64_t stop_at = 40319; stop_at <= 40320; stop_at++) {
        follower cut = {PERM_HEAP, 0, stop_at};
        assert_int_equal(perm_visit(PERM_HEAP, 20, perm_all(20), follow, &cut), PERM_STOPPED);
        assert_int_equal(cut.rank, stop_at + 1);
    }
    const perm_range too_long = {1, perm_factorial(9)};
    assert_int_equal(perm_visit(PERM_LEX, 9, too_long, follow, NULL), PERM_ERR_RANK);
}

static void every_workload_ends_where_it_should_on_any_number_of_threads(void **state) {
    (void)state;
    const bench_contender *contender;
    for (size_t i = 0; (contender = bench_contender_at(i)); i++) {
        const perm_range range = range_across_level(11, 9, 6000);
        for (int workload = 0; bench_has_order(contender) && workload < BENCH_WORKLOAD_COUNT;
             workload++) {
            bench_outcome one, three;
            assert_int_equal(bench_execute(contender, workload, 11, range, 1, &one), PERM_OK);
            uint32_t end[PERM_MAX_N];
            perm_end_state(contender->order, 11, range, end);
            assert_memory_equal(one.end, end, 11 * sizeof *end);

            perm_status status = bench_execute(contender, workload, 11, range, 3, &three);
            assert_int_equal(status, perm_has_threads() ? PERM_OK : PERM_ERR_UNSUPPORTED);
            assert_true(status != PERM_OK || three.answer == one.answer);
        }
    }
}

static void parts_tile_the_range(void **state) {
    (void)state;
    const perm_range whole = {7, perm_factorial(20) - 7};
    uint64_t next = whole.first;
    perm_range part;
    for (uint64_t index = 0; index < 23; index++) {
        assert_int_equal(perm_range_split(whole, index, 23, &part), PERM_OK);
        assert_int_equal(part.first, next);
        assert_true(part.count - whole.count / 23 <= 1);
        next += part.count;
    }
    assert_int_equal(next, perm_factorial(20));
    assert_int_equal(perm_range_split(whole, 23, 23, &part), PERM_ERR_ARGUMENT);
}

static perm_status refuse(perm_range part, unsigned thread, void *context) {
    (void)part, (void)thread, (void)context;
    return PERM_STOPPED;
}

static void a_task_can_stop_the_threads(void **state) {
    (void)state;
    unsigned threads = perm_has_threads() ? 2 : 1;
    assert_int_equal(perm_parallel(perm_all(20), threads, refuse, NULL), PERM_STOPPED);
    assert_int_equal(perm_parallel(perm_all(20), 0, refuse, NULL), PERM_ERR_ARGUMENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rank_and_unrank_invert_each_other),
        cmocka_unit_test(every_form_follows_its_order_from_any_rank),
        cmocka_unit_test(a_long_visit_has_no_seam),
        cmocka_unit_test(every_workload_ends_where_it_should_on_any_number_of_threads),
        cmocka_unit_test(parts_tile_the_range),
        cmocka_unit_test(a_task_can_stop_the_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
