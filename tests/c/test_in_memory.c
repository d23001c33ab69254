/* Shows that the timed code writes every permutation. A child runs the optimised barrier build on a
 * stack that it shares with us, one instruction at a time, and after each we look for the next
 * permutation there. */
#define _GNU_SOURCE
#include "contenders/contenders.h"
#include "testing.h"

#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

enum { N = 7, STACK_BYTES = 1 << 16, CANNOT_TRACE = 77 };

/* A whole chunk for the tuned forms, but not the first, whose rows are also their table. */
static const perm_range tuned_range = {720, 720}, textbook_range = {840, 120};

PERM_RUNNER(lex_unrolled, unguarded);

static perm_runner traced_runner;
static perm_range traced_range;

static void run_traced(void) {
    const perm_job job = {.n = N};
    _Alignas(64) uint32_t p[PERM_MAX_N] = {0};
    traced_runner(&job, p, traced_range, 0);
    _exit(0);
}

static _Noreturn void start_child(void *stack) {
    uint32_t p[N];
    perm_unrank(PERM_HEAP, N, 0, p); /* derives the tables before the slow stepping starts */
    ucontext_t context;
    getcontext(&context);
    context.uc_stack = (stack_t){.ss_sp = stack, .ss_size = STACK_BYTES};
    makecontext(&context, run_traced, 0);
    if (ptrace(PTRACE_TRACEME, 0, NULL, NULL) == 0) {
        raise(SIGSTOP);
        setcontext(&context);
    }
    _exit(CANNOT_TRACE);
}

/* Elements are `width` bytes each. */
static bool holds_row(const uint8_t *stack, perm_order order, uint64_t rank, size_t width) {
    uint32_t p[N];
    uint8_t row[N * sizeof(uint64_t)] = {0};
    perm_unrank(order, N, rank, p);
    const size_t low_byte = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 0 : width - 1;
    for (size_t j = 0; j < N; j++) {
        row[j * width + low_byte] = (uint8_t)p[j];
    }
    /* memmem is slow where most bytes are 0, so this looks for the greatest element first. */
    const size_t bytes = N * width;
    const ptrdiff_t offset = (const uint8_t *)memchr(row, N - 1, bytes) - row;
    const uint8_t *end = stack + STACK_BYTES - bytes + offset + 1;
    for (const uint8_t *at = stack + offset; (at = memchr(at, N - 1, (size_t)(end - at))); at++) {
        if (memcmp(at - offset, row, bytes) == 0) {
            return true;
        }
    }
    return false;
}

static uint64_t rows_seen_in_order(perm_runner runner, perm_order order, perm_range range,
                                   size_t width) {
    void *stack =
        mmap(NULL, STACK_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    assert_ptr_not_equal(stack, MAP_FAILED);
    traced_runner = runner;
    traced_range = range;
    pid_t child = fork();
    if (child == 0) {
        start_child(stack);
    }
    assert_true(child > 0);
    uint64_t seen = 0;
    int status = 0;
    while (waitpid(child, &status, 0) == child && WIFSTOPPED(status)) {
        assert_true(WSTOPSIG(status) == SIGTRAP || WSTOPSIG(status) == SIGSTOP);
        while (seen < range.count && holds_row(stack, order, range.first + seen, width)) {
            seen++;
        }
        ptrace(PTRACE_SINGLESTEP, child, NULL, NULL);
    }
    munmap(stack, STACK_BYTES);
    if (WIFEXITED(status) && WEXITSTATUS(status) == CANNOT_TRACE) {
        skip();
    }
    assert_int_equal(status, 0);
    return seen;
}

static void the_timed_code_writes_every_permutation(void **state) {
    (void)state;
    const bench_contender *contender;
    for (size_t i = 0; (contender = bench_contender_at(i)); i++) {
        /* Columns are no rows to look for. test_kernel.c reads them from this same kernel. */
        if (!bench_has_order(contender) || strcmp(contender->form, "columns") == 0) {
            continue;
        }
        const bool block = strcmp(contender->form, "block") == 0;
        const bool tuned = block || strcmp(contender->form, "unrolled") == 0;
        const perm_range range = tuned ? tuned_range : textbook_range;
        const size_t width = block                                      ? 1
                             : strcmp(contender->name, "gsl-next") == 0 ? sizeof(size_t)
                                                                        : sizeof(uint32_t);
        print_message("%s\n", contender->name);
        assert_int_equal(
            rows_seen_in_order(contender->runners[BENCH_BARRIER], contender->order, range, width),
            range.count);
    }
}

static void without_the_barrier_the_same_check_fails(void **state) {
    (void)state;
    assert_true(rows_seen_in_order(PERM_RUNNER_NAME(lex_unrolled, unguarded), PERM_LEX, tuned_range,
                                   sizeof(uint32_t)) < tuned_range.count);
}

int main(void) {
    /* Stepping is several times faster when parent and child share a core. */
    cpu_set_t here;
    CPU_ZERO(&here);
    CPU_SET(sched_getcpu(), &here);
    sched_setaffinity(0, sizeof here, &here);

    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_timed_code_writes_every_permutation),
        cmocka_unit_test(without_the_barrier_the_same_check_fails),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
