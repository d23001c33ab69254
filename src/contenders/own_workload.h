/* Turns a user's perm_work into a workload. permbench generates workloads/own<i>.h, which holds the
 * user's code, defines PERM_WORKLOAD, BENCH_IS_TYPE_CHOSEN and the macros that <perm/search.h> asks
 * for, and then includes this file. */
#include "contenders/parts/memory.h"

#include <perm/search.h>

#include <stdlib.h>

/* A tally is a uint64_t whatever the user's value type, so it holds the bits of the value. */
typedef union bench_own_bits {
    perm_value value;
    perm_tally tally;
} bench_own_bits;

PERM_ALWAYS_INLINE perm_value bench_own_value(perm_tally tally) {
    bench_own_bits bits;
    bits.tally = tally;
    return bits.value;
}

PERM_ALWAYS_INLINE perm_tally bench_own_tally(perm_value value) {
    bench_own_bits bits;
    bits.value = value;
    return bits.tally;
}

/* Combines a value into the tally. A minimum or a maximum seldom changes, so a branch skips the
 * update. That saves moving a double to an integer register at each visit. */
PERM_ALWAYS_INLINE perm_tally bench_own_add(perm_tally tally, perm_value value) {
    if (PERM_SEARCH_IS(perm_search_sum) ||
        __builtin_expect(perm_value_beats(value, bench_own_value(tally)), 0)) {
        return bench_own_tally(perm_value_combine(bench_own_value(tally), value));
    }
    return tally;
}

/* Calls the user's set-up when n has changed. The seed is set every time, for code that fills its
 * tables from rand() at its first visit. */
#define PERM_SET_UP bench_own_set_up
static inline void bench_own_set_up(unsigned n) {
    srand(1);
    static unsigned bench_own_last_n;
    if (n != bench_own_last_n) {
        perm_work_setup(bench_own_last_n = n);
    }
}

PERM_ALWAYS_INLINE perm_tally visit(const perm_job *job, const element *p, perm_tally tally) {
    row_must_be_in_memory(p);
    if (sizeof(element) == sizeof(uint32_t)) {
        return bench_own_add(tally, perm_work((const uint32_t *)p, job->n));
    }
    uint32_t narrow[PERM_MAX_N];
    for (unsigned j = 0; j < job->n; j++) {
        narrow[j] = (uint32_t)p[j];
    }
    return bench_own_add(tally, perm_work(narrow, job->n));
}

static inline perm_tally visit_block(const perm_job *job, const uint8_t *rows, size_t count,
                                     perm_tally tally) {
    return bench_own_add(tally, perm_work_rows(rows, count, job->n));
}

static inline perm_tally visit_columns(const perm_job *job, const perm_columns *block,
                                       perm_tally tally) {
    (void)job;
    return bench_own_add(tally, perm_work_columns(block));
}

#ifdef BENCH_WORKLOAD_RULES
#include "contenders/own_rules.h"
#endif
