/* What perm-bench checks before and after a timed run, on faults that no sound generator has. */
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

static perm_range range_given; /* what the faulty runner visits in place of any part of the ranks */

static perm_tally faulty_runner(const perm_job *job, uint32_t *p, perm_range range,
                                perm_tally tally) {
    const bench_contender *lex = bench_find_contender("lex-iterative");
    return lex->runners[BENCH_CALLBACK](job, p, range.first ? range_given : range, tally);
}

static void a_range_of_ranks_must_start_and_end_in_the_right_place(void **state) {
    (void)state;
    const struct {
        perm_range given;
        const char *problem;
    } faults[] = {
        {{1, 5039}, "it went on past its last rank"},
        {{1, 5037}, "[6 5 4 3 2 0 1] is missing, with 5037 of 5038 visited"},
        {{0, 5038}, "it gave [0 1 2 3 4 5 6] where lex order has [0 1 2 3 4 6 5], at rank 1"},
    };
    bench_contender faulty = *bench_find_contender("lex-iterative");
    faulty.runners[BENCH_CALLBACK] = faulty_runner;
    bench_message problem;
    range_given = (perm_range){1, 5038};
    assert_true(bench_verify_size(&faulty, N, problem));
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        range_given = faults[i].given;
        assert_false(bench_verify_size(&faulty, N, problem));
        assert_non_null(strstr(problem, faults[i].problem));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_final_array_that_is_wrong_in_any_place_fails),
        cmocka_unit_test(a_run_that_is_one_visit_short_fails),
        cmocka_unit_test(a_range_of_ranks_must_start_and_end_in_the_right_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
