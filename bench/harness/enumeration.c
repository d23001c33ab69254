/* The main benchmark. One iteration runs a workload over a range of permutations, usually all
 * n!. */
#include "harness/harness.h"
#include "harness/slowdown.h"

#include <string.h>
#include <sys/resource.h>

/* Callgrind finds this function by name, so it must keep the name and stay a real call. */
perm_status bench_timed_run(const bench_enumeration *run, bench_outcome *outcome);
static perm_status (*const volatile timed_run)(const bench_enumeration *,
                                               bench_outcome *) = bench_timed_run;

perm_status bench_timed_run(const bench_enumeration *run, bench_outcome *outcome) {
    return bench_execute(run->contender, run->workload, run->n, run->range, run->threads, outcome);
}

/* Puts into the benchmark's label the results that only the Python driver can check. For a
 * contender without a known order, that is the final array. For a user's workload, "=" and two
 * answers follow: that of the first iteration, and one that differed from it, or else the first
 * again. */
static void label(shim_state *state, const bench_enumeration *run, const bench_outcome *outcome,
                  perm_tally other_answer) {
    const bench_own_rules *user_rules = bench_workloads[run->workload]->own;
    bench_message text;
    bench_row_text(outcome->end, bench_has_order(run->contender) ? 0 : run->n, text);
    if (user_rules) {
        char first[BENCH_ANSWER_TEXT_SIZE], other[BENCH_ANSWER_TEXT_SIZE];
        snprintf(text + strlen(text), sizeof text - strlen(text), "=%s %s",
                 bench_answer_text(user_rules, outcome->answer, first),
                 bench_answer_text(user_rules, other_answer, other));
    }
    if (user_rules && bench_prunes(run->contender)) {
        shim_set_counter(state, "permutations", *user_rules->visited);
    }
    shim_set_label(state, text);
}

/* How often the process has given up its core, to wait or because it was stopped. */
static long switches(void) {
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_nvcsw;
}

static void enumerate(shim_state *state, const void *argument) {
    const bench_enumeration *run = argument;
    bench_message problem;
    if (run->verify_first && !bench_verify(run->contender, problem)) {
        shim_fail(state, problem);
        return;
    }
    bench_outcome first = {0}, later = {0};
    bool first_done = false, all_alike = true;
    perm_tally other_answer = 0;
    perm_status status = PERM_OK;
    bench_set_up(run);
    const long earlier_switches = switches();
    while (shim_keep_running(state, 1)) {
        const double start = slowdown_start(run->contender);
        status = timed_run(run, first_done ? &later : &first);
        slowdown_finish(start);
        all_alike &= !first_done || memcmp(later.end, first.end, sizeof later.end) == 0;
        if (!first_done || later.answer != first.answer) {
            other_answer = first_done ? later.answer : first.answer;
        }
        first_done = true;
    }
    shim_set_counter(state, "switches", (uint64_t)(switches() - earlier_switches));
    if (status != PERM_OK) {
        shim_fail(state, perm_status_text(status));
    } else if (!all_alike ||
               (other_answer != first.answer && !bench_workloads[run->workload]->own)) {
        shim_fail(state, "two runs gave different answers, or ended on different arrays");
    } else if (!bench_check_outcome(run, &first, problem)) {
        shim_fail(state, problem);
    } else {
        label(state, run, &first, other_answer);
    }
    shim_set_items_per_iteration(state, run->range.count);
}

void bench_register_enumeration(const bench_enumeration *enumeration, int64_t iterations) {
    char name[128];
    int length = snprintf(name, sizeof name, "%s/%s/%u", enumeration->contender->name,
                          bench_workloads[enumeration->workload]->name, enumeration->n);
    if (enumeration->threads > 1) {
        snprintf(name + length, sizeof name - (size_t)length, "/threads:%u", enumeration->threads);
    }
    /* A candidate may hand its work to threads of its own. */
    const shim_clock clock = enumeration->threads > 1                     ? SHIM_WALL
                             : bench_is_candidate(enumeration->contender) ? SHIM_PROCESS_CPU
                                                                          : SHIM_THREAD_CPU;
    shim_register(name, enumerate, enumeration, sizeof *enumeration, iterations, clock);
}
