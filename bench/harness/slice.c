/* A slice times only the start of a long run: the real call over all n! permutations begins, and a
 * timer interrupts it. The timed code knows nothing of this. The rank of the array that it leaves
 * says how far it came. So between two visits, a textbook generator must not pass through a
 * permutation of a distant rank. */
#include "harness/harness.h"
#include "harness/slowdown.h"

#include <setjmp.h>
#include <signal.h>
#include <string.h>
#include <sys/time.h>

typedef struct slice {
    bench_enumeration run;
    unsigned microseconds;
} slice;

/* _setjmp is sigsetjmp without saving the signal mask, under a name that musl and glibc share. */
static jmp_buf time_is_up;
static volatile sig_atomic_t running;

static void on_alarm(int signal_number) {
    (void)signal_number;
    if (running) {
        _longjmp(time_is_up, 1);
    }
}

static void set_timer(unsigned microseconds) {
    const struct itimerval once = {.it_value = {microseconds / 1000000, microseconds % 1000000}};
    setitimer(ITIMER_REAL, &once, NULL);
}

/* Returns whether the call finished before the timer. Callgrind finds this function by name. It has
 * no bench_ prefix, because Valgrind 3.19 confuses names that start alike. */
bool timed_slice(const slice *part, const perm_job *job, uint32_t *p);
static bool (*const volatile call_slice)(const slice *, const perm_job *, uint32_t *) = timed_slice;

bool timed_slice(const slice *part, const perm_job *job, uint32_t *p) {
    const bench_enumeration *run = &part->run;
    if (_setjmp(time_is_up)) {
        running = 0;
        return false;
    }
    running = 1;
    set_timer(part->microseconds);
    run->contender->runners[run->workload](job, p, run->range,
                                           bench_workloads[run->workload]->start);
    running = 0;
    set_timer(0);
    return true;
}

/* Reports how far the run came in the counter "permutations", and the final array, with elements
 * from 0, in the label. The counter is 0 if the array cannot be ranked: in the middle of an
 * exchange, or for a contender without a known order. */
static void time_slice(shim_state *state, const void *argument) {
    const slice *part = argument;
    const bench_contender *contender = part->run.contender;
    const unsigned n = part->run.n;
    const perm_job job = bench_job(n);
    _Alignas(64) uint32_t p[PERM_MAX_N] = {0};
    /* The first unrank builds libperm's tables under a lock, which the timer must not interrupt. */
    perm_unrank(PERM_HEAP, 0, 0, p);
    /* The handler never returns, so the signal must not be blocked while it runs. */
    const struct sigaction action = {.sa_handler = on_alarm, .sa_flags = SA_NODEFER | SA_RESTART};
    sigaction(SIGALRM, &action, NULL);

    bench_set_up(&part->run);
    bool ended = false;
    while (shim_keep_running(state, 1)) {
        const double start = slowdown_start(contender);
        ended = call_slice(part, &job, p);
        slowdown_finish(start);
    }
    if (contender->own_array) {
        bench_count_from_zero(contender->own_array, n, p);
    }
    for (unsigned j = 0; j < n; j++) {
        p[j] -= contender->base;
    }
    uint64_t visited = ended ? part->run.range.count : 0;
    if (!ended) {
        perm_rank(contender->order, p, n, &visited);
    }
    char text[BENCH_ROW_TEXT_SIZE];
    shim_set_counter(state, "permutations", visited);
    shim_set_label(state, bench_row_text(p, n, text));
}

void bench_register_slice(const bench_enumeration *enumeration, unsigned microseconds) {
    const slice part = {*enumeration, microseconds};
    shim_register(enumeration->contender->name, time_slice, &part, sizeof part, 1, SHIM_THREAD_CPU);
}

typedef struct search {
    const uint32_t *row;
    uint64_t visits, most;
} search;

static int find_row(const uint32_t *p, unsigned n, void *context) {
    search *sought = context;
    return memcmp(p, sought->row, n * sizeof *p) == 0 || ++sought->visits >= sought->most;
}

uint64_t bench_visits_before(const bench_contender *contender, unsigned n, const uint32_t *row,
                             uint64_t most) {
    search sought = {row, 0, most};
    const perm_status status =
        perm_runner_visit(contender->runners[BENCH_CALLBACK], n, perm_all(n), find_row, &sought);
    return status == PERM_STOPPED && sought.visits < most ? sought.visits : 0;
}
