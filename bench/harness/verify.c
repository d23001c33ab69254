/* Checks a generator in the very binary that times it. */
#include "harness/harness.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

/* Every visit is checked up to USUAL_N. Contenders without a known order are checked up to
 * LARGEST_N, and so are the block and column kernels, which change method at that n. A range of
 * ranks is checked at RANGE_N, the least n with more than one block. */
enum { RANGE_N = 7, USUAL_N = 8, LARGEST_N = 9, LARGEST_COUNT = 362880, LARGEST_REPEATED_N = 11 };

__attribute__((format(printf, 2, 3))) static bool fail(bench_message problem, const char *format,
                                                       ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem, BENCH_MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    return false;
}

const char *bench_row_text(const uint32_t *p, unsigned n, char text[BENCH_ROW_TEXT_SIZE]) {
    size_t used = 0;
    text[0] = '\0';
    for (unsigned j = 0; j < n && used < BENCH_ROW_TEXT_SIZE; j++) {
        used += (size_t)snprintf(text + used, BENCH_ROW_TEXT_SIZE - used, "%s%" PRIu32,
                                 j ? " " : "", p[j]);
    }
    return text;
}

/* What is known so far about the visits to one range of ranks. */
typedef struct audit {
    bool keeps_order; /* if not, any sequence will do, and `order` only numbers the permutations */
    perm_order order;
    perm_range range;
    uint64_t visits;
    uint32_t *visit_of; /* by rank: the visit that gave it, from 1, or 0 for none yet */
    char *problem;
} audit;

static const char *text_of_rank(const audit *seen, unsigned n, uint64_t rank,
                                char text[BENCH_ROW_TEXT_SIZE]) {
    uint32_t p[PERM_MAX_N] = {0};
    perm_unrank(seen->order, n, rank, p);
    return bench_row_text(p, n, text);
}

static int audit_visit(const uint32_t *p, unsigned n, void *context) {
    audit *seen = context;
    char text[BENCH_ROW_TEXT_SIZE], wanted[BENCH_ROW_TEXT_SIZE];
    const uint64_t due = seen->range.first + seen->visits, visit = ++seen->visits;
    uint64_t rank = 0;
    if (perm_rank(seen->order, p, n, &rank) != PERM_OK) {
        return !fail(
            seen->problem, "n = %u: visit %" PRIu64 " is [%s], not a permutation of 0..%u%s", n,
            visit, bench_row_text(p, n, text), n - 1,
            n == 1 && p[0] == 1 ? "; if it counts from 1, define PERM_CANDIDATE_BASE as 1" : "");
    }
    if (seen->keeps_order && visit > seen->range.count) {
        return !fail(seen->problem, "n = %u: it went on past its last rank", n);
    }
    /* A new order's rank function may be wrong, so check its rank before using it as an index. */
    if (seen->keeps_order && rank != due) {
        return !fail(seen->problem,
                     "n = %u: %sit gave [%s] where %s order has [%s], at rank %" PRIu64, n,
                     seen->range.first ? "in a range of ranks, " : "", bench_row_text(p, n, text),
                     perm_order_name(seen->order), text_of_rank(seen, n, due, wanted), due);
    }
    if (seen->visit_of[rank]) {
        return !fail(seen->problem, "n = %u: visit %" PRIu64 " repeats [%s] from visit %" PRIu32, n,
                     visit, bench_row_text(p, n, text), seen->visit_of[rank]);
    }
    seen->visit_of[rank] = (uint32_t)visit;
    return 0;
}

static bool verify_range(const bench_contender *contender, unsigned n, perm_range range,
                         bench_message problem) {
    static uint32_t visit_of[LARGEST_COUNT];
    memset(visit_of, 0, perm_factorial(n) * sizeof *visit_of);
    const bool keeps_order = bench_has_order(contender);
    audit seen = {keeps_order, keeps_order ? contender->order : PERM_LEX, range, 0, visit_of,
                  problem};
    if (perm_runner_visit(contender->runners[BENCH_CALLBACK], n, range, audit_visit, &seen) !=
        PERM_OK) {
        return false;
    }
    for (uint64_t rank = range.first; rank < range.first + range.count; rank++) {
        if (!visit_of[rank]) {
            char text[BENCH_ROW_TEXT_SIZE];
            return fail(problem, "n = %u: [%s] is missing, with %" PRIu64 " of %" PRIu64 " visited",
                        n, text_of_rank(&seen, n, rank, text), seen.visits, range.count);
        }
    }
    return true;
}

bool bench_check_outcome(const bench_enumeration *run, const bench_outcome *outcome,
                         bench_message problem) {
    const bench_contender *contender = run->contender;
    const bench_workload_rules *rules = bench_workloads[run->workload];
    const unsigned n = run->n;
    /* With the barrier workload, a candidate and a listing keep no count, so they have no answer.
     * The expected answer is known only for all n! permutations. */
    const bool has_answer =
        run->workload != BENCH_BARRIER || !(bench_is_candidate(contender) || contender->own_array);
    if (has_answer && rules->expected && run->range.count == perm_factorial(n)) {
        perm_tally expected = rules->expected(n);
        if (outcome->answer != expected) {
            return fail(problem, "n = %u: %s gave %" PRIu64 ", not %" PRIu64, n, rules->name,
                        outcome->answer, expected);
        }
    }
    /* For a contender without a known order, the Python driver checks the final array, by comparing
     * it with that of bench_verify_count. */
    if (!bench_has_order(contender) || contender == &bench_store_limit || bench_prunes(contender)) {
        return true;
    }
    uint32_t end[PERM_MAX_N];
    perm_end_state(contender->order, n, outcome->last_part, end);
    if (memcmp(end, outcome->end, n * sizeof *end) != 0) {
        char got[BENCH_ROW_TEXT_SIZE], wanted[BENCH_ROW_TEXT_SIZE];
        return fail(problem, "n = %u: under the workload %s, the array was left as [%s], not [%s]",
                    n, rules->name, bench_row_text(outcome->end, n, got),
                    bench_row_text(end, n, wanted));
    }
    return true;
}

static unsigned largest_n(const bench_contender *contender) {
    return !bench_has_order(contender) || bench_has_kernel(contender) ? LARGEST_N : USUAL_N;
}

bool bench_verify_size(const bench_contender *contender, unsigned n, bench_message problem) {
    if (contender == &bench_store_limit || bench_prunes(contender) || n > largest_n(contender) ||
        n < contender->least_n || (n == 0 && !bench_takes_ranges(contender))) {
        return true;
    }
    if (!verify_range(contender, n, perm_all(n), problem)) {
        return false;
    }
    /* A textbook generator covers all ranks but the first and the last with runs of every number of
     * levels below n, which a run over all n! never asks for. */
    if (n == RANGE_N && bench_takes_ranges(contender) &&
        !verify_range(contender, n, (perm_range){1, perm_factorial(n) - 2}, problem)) {
        return false;
    }
    bench_enumeration run = {contender, 0, n, perm_all(n), 1, false};
    for (; n == largest_n(contender) && run.workload < BENCH_WORKLOAD_COUNT; run.workload++) {
        bench_outcome outcome = {0};
        if (contender->runners[run.workload] && bench_workloads[run.workload]->expected) {
            bench_execute(contender, run.workload, n, run.range, 1, &outcome);
            if (!bench_check_outcome(&run, &outcome, problem)) {
                return false;
            }
        }
    }
    return true;
}

bool bench_verify(const bench_contender *contender, bench_message problem) {
    unsigned n = 0;
    while (n <= LARGEST_N && bench_verify_size(contender, n, problem)) {
        n++;
    }
    return n > LARGEST_N;
}

bool bench_verify_timed_count(const bench_contender *contender, unsigned n, bench_message problem) {
    /* At an n where a process would time it repeatedly, run it twice, in case the first call leaves
     * state behind. */
    for (int call = 0; call < (n <= LARGEST_REPEATED_N ? 2 : 1); call++) {
        bench_outcome outcome = {0};
        bench_execute(contender, BENCH_BARRIER, n, perm_all(n), 1, &outcome);
        if (outcome.answer != perm_factorial(n)) {
            return fail(problem,
                        "n = %u: the timed code made %" PRIu64 " visits, not %" PRIu64 "%s", n,
                        outcome.answer, perm_factorial(n), call ? ", when called again" : "");
        }
    }
    return true;
}

static int count_down(const uint32_t *p, unsigned n, void *context) {
    (void)p, (void)n;
    uint64_t *visits_allowed = context;
    return (*visits_allowed)-- == 0;
}

bool bench_verify_count(const bench_contender *contender, unsigned n, uint32_t *end,
                        bench_message problem) {
    const perm_range all = perm_all(n);
    uint64_t visits_allowed = all.count;
    const perm_job job = {.n = n, .visitor = count_down, .context = &visits_allowed};
    perm_tally visits = contender->runners[BENCH_CALLBACK](&job, end, all, 0);
    if (visits == PERM_TALLY_STOPPED) {
        return fail(problem, "n = %u: more than %" PRIu64 " visits", n, all.count);
    }
    return visits == all.count ||
           fail(problem, "n = %u: %" PRIu64 " visits, not %" PRIu64, n, visits, all.count);
}
