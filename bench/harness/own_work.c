/* Support for a user's workload: formatting its answers, and finding the reference answer. */
#include "harness/harness.h"

#include <float.h>
#include <inttypes.h>
#include <string.h>

static double as_double(perm_tally tally) {
    double value;
    memcpy(&value, &tally, sizeof value);
    return value;
}

/* Tests the bits, since a user's -ffast-math lets the compiler assume that there is no NaN. */
static bool is_nan(const bench_own_rules *user_rules, perm_tally tally) {
    return user_rules->type == BENCH_IN_double && tally << 1U > UINT64_C(0x7ff) << 53U;
}

const char *bench_answer_text(const bench_own_rules *user_rules, perm_tally answer,
                              char text[BENCH_ANSWER_TEXT_SIZE]) {
    if (user_rules->type == BENCH_IN_double) {
        snprintf(text, BENCH_ANSWER_TEXT_SIZE, "%.17g", as_double(answer));
    } else if (user_rules->type == BENCH_IN_int64_t) {
        snprintf(text, BENCH_ANSWER_TEXT_SIZE, "%" PRId64, (int64_t)answer);
    } else {
        snprintf(text, BENCH_ANSWER_TEXT_SIZE, "%" PRIu64, answer);
    }
    return text;
}

void bench_set_up(const bench_enumeration *run) {
    if (bench_workloads[run->workload]->own) {
        const perm_job job = bench_job(run->n);
        uint32_t unused[PERM_MAX_N];
        run->contender->runners[run->workload](&job, unused, (perm_range){0, 0}, 0);
    }
}

typedef struct plain_run {
    const bench_workload_rules *rules;
    perm_tally answer;
    double size;              /* for doubles, the sum of the absolute values */
    uint32_t row[PERM_MAX_N]; /* the last permutation that improved the answer or gave NaN */
} plain_run;

static int visit_plainly(const uint32_t *p, unsigned n, void *context) {
    plain_run *run = context;
    const bench_own_rules *user_rules = run->rules->own;
    const perm_tally value = user_rules->work(p, n),
                     answer = run->rules->combine(run->answer, value);
    const bool gave_nan = is_nan(user_rules, value) || is_nan(user_rules, answer);
    if (gave_nan || (!user_rules->is_sum && answer != run->answer)) {
        memcpy(run->row, p, n * sizeof *p);
    }
    if (user_rules->type == BENCH_IN_double) {
        run->size += __builtin_fabs(as_double(value));
    }
    run->answer = answer;
    return gave_nan;
}

bool bench_solve(bench_workload workload, unsigned n, FILE *out, bench_message problem) {
    plain_run run = {bench_workloads[workload], bench_workloads[workload]->start, 0, {0}};
    const bench_own_rules *user_rules = run.rules->own;
    char row[BENCH_ROW_TEXT_SIZE], answer[BENCH_ANSWER_TEXT_SIZE];
    perm_unrank(PERM_LEX, n, 0, run.row);
    user_rules->set_up(n);
    if (perm_visit(PERM_LEX, n, perm_all(n), visit_plainly, &run) != PERM_OK) {
        snprintf(problem, BENCH_MESSAGE_SIZE,
                 "n = %u: %s is NaN at [%s], and NaN can be neither compared nor added", n,
                 is_nan(user_rules, run.answer) ? "the sum of perm_work" : "perm_work",
                 bench_row_text(run.row, n, row));
        return false;
    }
    /* How far another generator's answer may differ through rounding. In a sum, each addition may
     * round. A minimum or a maximum is off only by the rounding within that one value. */
    const double rounding = user_rules->type != BENCH_IN_double ? 0
                            : user_rules->is_sum
                                ? DBL_EPSILON * (double)perm_factorial(n) * run.size
                                : 1e-12 * __builtin_fabs(as_double(run.answer));
    fprintf(out, "{\"answer\": \"%s\", \"rounding\": \"%g\", \"permutation\": \"%s\"}\n",
            bench_answer_text(user_rules, run.answer, answer), rounding,
            bench_row_text(run.row, user_rules->is_sum ? 0 : n, row));
    return true;
}
