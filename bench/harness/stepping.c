/* Checks that the compiler has not optimised a listing's work away. A child process runs the timed
 * build one instruction at a time, and the parent reads the array after each instruction. */
#include "harness/harness.h"

#ifdef __linux__
#include <fcntl.h>
#include <signal.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

/* Optimised code needs well under half of this. */
enum { MOST_STEPS = 100 * BENCH_WATCHED_ROWS };

static _Noreturn void run_traced(const bench_contender *listing, unsigned n) {
    const perm_job job = bench_job(n);
    const perm_range all = perm_all(n);
    uint32_t p[PERM_MAX_N];
    if (ptrace(PTRACE_TRACEME, 0, NULL, NULL) == 0) {
        raise(SIGSTOP);
        listing->runners[BENCH_BARRIER](&job, p, all, 0);
    }
    _exit(0);
}

/* Single-steps the stopped child, and returns how many of the watched rows appeared in its array,
 * or -1 on an error. `memory` is the child's open /proc/PID/mem. */
static int watch(pid_t child, int memory, const bench_contender *listing, unsigned n) {
    bool seen[BENCH_WATCHED_ROWS] = {false};
    int written = 0, status;
    for (int step = 0; step < MOST_STEPS && written < BENCH_WATCHED_ROWS; step++) {
        if (ptrace(PTRACE_SINGLESTEP, child, NULL, NULL) != 0 ||
            waitpid(child, &status, 0) != child) {
            return -1;
        }
        if (!WIFSTOPPED(status)) {
            break;
        }
        int elements[PERM_MAX_N];
        uint32_t p[PERM_MAX_N];
        uint64_t rank;
        if (pread(memory, elements, sizeof elements, (off_t)(uintptr_t)listing->own_array) < 0) {
            return -1;
        }
        bench_count_from_zero(elements, n, p);
        if (perm_rank(listing->order, p, n, &rank) == PERM_OK && rank < BENCH_WATCHED_ROWS) {
            written += !seen[rank];
            seen[rank] = true;
        }
    }
    return written;
}

int bench_rows_written(const bench_contender *listing, unsigned n) {
    const pid_t child = fork();
    if (child == 0) {
        run_traced(listing, n);
    }
    int status, written = -1;
    if (child < 0 || waitpid(child, &status, 0) != child || !WIFSTOPPED(status)) {
        return written;
    }
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/mem", (int)child);
    const int memory = open(path, O_RDONLY);
    if (memory >= 0) {
        written = watch(child, memory, listing, n);
        close(memory);
    }
    if (waitpid(child, &status, WNOHANG) == 0) {
        kill(child, SIGKILL);
        waitpid(child, &status, 0);
    }
    return written;
}
#else
int bench_rows_written(const bench_contender *listing, unsigned n) {
    (void)listing, (void)n;
    return -1;
}
#endif
