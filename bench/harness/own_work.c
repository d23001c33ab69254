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

/* The bits of infinity, with the sign shifted out. Tests go by the bits, since a user's -ffast-math
 * lets the compiler assume that there is neither infinity nor NaN. */
static const perm_tally infinity_shifted = UINT64_C(0x7ff) << 53U;

static bool is_nan(const bench_own_rules *user_rules, perm_tally tally) {
    return user_rules->type == BENCH_IN_double && tally << 1U > infinity_shifted;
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
    int64_t wraps;            /* for a sum of integers, the multiples of 2^64 that `answer` lacks */
    uint32_t row[PERM_MAX_N]; /* the last permutation that improved the answer or ended the run */
} plain_run;

static bool has_top_bit(perm_tally tally) {
    return tally >> 63U;
}

/* Under the default type, such a value is most likely a negative one that was converted. */
static bool seems_negative(const bench_own_rules *user_rules, perm_tally value) {
    return !user_rules->is_type_chosen && has_top_bit(value);
}

static bool has_overflowed(const plain_run *run) {
    const bench_own_rules *user_rules = run->rules->own;
    if (user_rules->type == BENCH_IN_double) {
        return user_rules->is_sum && run->answer << 1U == infinity_shifted;
    }
    const bool is_negative = user_rules->type == BENCH_IN_int64_t && has_top_bit(run->answer);
    return user_rules->is_sum && run->wraps != -is_negative;
}

static int visit_plainly(const uint32_t *p, unsigned n, void *context) {
    plain_run *run = context;
    const bench_own_rules *user_rules = run->rules->own;
    const perm_tally value = user_rules->work(p, n),
                     answer = run->rules->combine(run->answer, value);
    const bool is_unfit = is_nan(user_rules, value) || is_nan(user_rules, answer) ||
                          seems_negative(user_rules, value);
    if (is_unfit || (!user_rules->is_sum && answer != run->answer)) {
        memcpy(run->row, p, n * sizeof *p);
    }
    if (user_rules->type == BENCH_IN_double) {
        run->size += __builtin_fabs(as_double(value));
    }
    run->wraps += (answer < value) - (user_rules->type == BENCH_IN_int64_t && has_top_bit(value));
    run->answer = answer;
    return is_unfit;
}

bool bench_solve(bench_workload workload, unsigned n, FILE *out, bench_message problem) {
    plain_run run = {bench_workloads[workload], bench_workloads[workload]->start, 0, 0, {0}};
    const bench_own_rules *user_rules = run.rules->own;
    char row[BENCH_ROW_TEXT_SIZE], answer[BENCH_ANSWER_TEXT_SIZE];
    perm_unrank(PERM_LEX, n, 0, run.row);
    user_rules->set_up(n);
    const bool is_whole = perm_visit(PERM_LEX, n, perm_all(n), visit_plainly, &run) == PERM_OK;
    if (!is_whole && !user_rules->is_type_chosen) {
        snprintf(problem, BENCH_MESSAGE_SIZE,
                 "n = %u: perm_work is negative at [%s], or else at least 2^63; define "
                 "PERM_WORK_TYPE as int64_t, or as uint64_t if you mean so large a value",
                 n, bench_row_text(run.row, n, row));
        return false;
    }
    if (is_whole && has_overflowed(&run)) {
        snprintf(problem, BENCH_MESSAGE_SIZE,
                 "n = %u: the sum of perm_work overflows its type; %sreturn smaller values", n,
                 user_rules->type == BENCH_IN_double ? "" : "define PERM_WORK_TYPE as double, or ");
        return false;
    }
    if (!is_whole) {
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
