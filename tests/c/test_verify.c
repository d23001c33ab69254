/* What perm-bench checks after a timed run, on outcomes that no sound generator leaves. */
#include "harness/harness.h"
#include "testing.h"

#include <string.h>

/* These stand in for the rest of perm-bench. */
const bench_contender bench_store_limit = {0};
bool bench_is_candidate(const bench_contender *contender) {
    (void)contender;
    return false;
}

enum { N = 7 };

static bench_enumeration run_lex(bench_outcome *outcome) {
    const bench_contender *lex = bench_find_contender("lex-iterative");
    const bench_enumeration run = {lex, BENCH_BARRIER, N, perm_all(N), 1, false};
    bench_message problem;
    assert_int_equal(bench_execute(lex, run.workload, N, run.range, 1, outcome), PERM_OK);
    assert_true(bench_check_outcome(&run, outcome, problem));
    return run;
}

static void a_final_array_that_is_wrong_in_any_place_fails(void **state) {
    (void)state;
    for (unsigned j = 0; j < N; j++) {
        bench_outcome outcome = {0};
        const bench_enumeration run = run_lex(&outcome);
        bench_message problem;
        outcome.end[j] = (outcome.end[j] + 1) % N;
        assert_false(bench_check_outcome(&run, &outcome, problem));
        assert_non_null(strstr(problem, "], not [6 5 4 3 2 1 0]"));
    }
}

static void a_run_that_is_one_visit_short_fails(void **state) {
    (void)state;
    bench_outcome outcome = {0};
    const bench_enumeration run = run_lex(&outcome);
    bench_message problem;
    outcome.answer--;
    assert_false(bench_check_outcome(&run, &outcome, problem));
    assert_string_equal(problem, "n = 7: barrier gave 5039, not 5040");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_final_array_that_is_wrong_in_any_place_fails),
        cmocka_unit_test(a_run_that_is_one_visit_short_fails),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
