/* Makes a workload of a user's perm_work. permbench writes workloads/own<i>.h, which holds the
 * user's code, defines these, and then includes this:
 *
 *   PERM_WORKLOAD
 *   BENCH_OWN_COMBINE    bench_own_sum, bench_own_min or bench_own_max
 *   BENCH_OWN_START      the value that leaves any other as it is, when combined with it
 *   BENCH_OWN_COLUMNS    only if the code has perm_work_columns */
#include "contenders/parts/memory.h"

static inline perm_tally bench_own_sum(perm_tally a, perm_tally b) {
    return a + b;
}

static inline perm_tally bench_own_min(perm_tally a, perm_tally b) {
    return a < b ? a : b;
}

static inline perm_tally bench_own_max(perm_tally a, perm_tally b) {
    return a > b ? a : b;
}

static inline __attribute__((always_inline)) perm_tally visit(const perm_job *job, const element *p,
                                                              perm_tally tally) {
    must_be_in_memory(p);
    if (sizeof(element) == sizeof(uint32_t)) {
        return BENCH_OWN_COMBINE(tally, perm_work((const uint32_t *)p, job->n));
    }
    uint32_t narrow[PERM_MAX_N];
    for (unsigned j = 0; j < job->n; j++) {
        narrow[j] = (uint32_t)p[j];
    }
    return BENCH_OWN_COMBINE(tally, perm_work(narrow, job->n));
}

static inline perm_tally visit_block(const perm_job *job, const uint8_t *rows, size_t count,
                                     perm_tally tally) {
    const unsigned n = job->n;
    for (size_t row = 0; row < count; row++) {
        uint32_t p[PERM_MAX_N];
        for (unsigned j = 0; j < PERM_MAX_N; j++) { /* into the padding: a fixed length is faster */
            p[j] = rows[row * n + j];
        }
        tally = BENCH_OWN_COMBINE(tally, perm_work(p, n));
    }
    return tally;
}

#ifndef BENCH_OWN_COLUMNS
static uint64_t perm_work_columns(const perm_columns *block) {
    uint32_t p[PERM_MAX_N];
    for (unsigned j = 0; j < block->n; j++) {
        p[j] = block->column[j][0];
    }
    perm_tally tally = BENCH_OWN_START;
    for (size_t row = 0; row < block->count; row++) {
        for (unsigned j = block->varying_begin; j < block->varying_end; j++) {
            p[j] = block->column[j][row];
        }
        tally = BENCH_OWN_COMBINE(tally, perm_work(p, block->n));
    }
    return tally;
}
#endif

static inline perm_tally visit_columns(const perm_job *job, const perm_columns *block,
                                       perm_tally tally) {
    (void)job;
    return BENCH_OWN_COMBINE(tally, perm_work_columns(block));
}

#ifdef BENCH_WORKLOAD_RULES
#define BENCH_TEXT_(word) #word
#define BENCH_TEXT(word) BENCH_TEXT_(word)
BENCH_WORKLOAD_RULES = {
    .name = BENCH_TEXT(PERM_WORKLOAD),
    .help = "a user's own",
    .start = BENCH_OWN_START,
    .combine = BENCH_OWN_COMBINE,
};
#endif
