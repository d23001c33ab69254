/* The barrier workload does as little as possible: it forces each permutation to be written to
 * memory, and counts it. */
#include "contenders/parts/memory.h"

#define PERM_WORKLOAD barrier
#define PERM_ONLY_COUNTS

static inline perm_tally visit(const perm_job *job, const element *p, perm_tally tally) {
    (void)job;
    must_be_in_memory(p);
    return tally + 1;
}

static inline perm_tally visit_block(const perm_job *job, const uint8_t *rows, size_t count,
                                     perm_tally tally) {
    (void)job;
    must_be_in_memory(rows);
    return tally + count;
}

static inline perm_tally visit_columns(const perm_job *job, const perm_columns *block,
                                       perm_tally tally) {
    (void)job;
    must_be_in_memory(block);
    return tally + block->count;
}

#ifdef BENCH_WORKLOAD_RULES
BENCH_WORKLOAD_RULES = {
    .name = "barrier",
    .help = "the number of visits, each to a permutation in memory",
    .combine = bench_sum,
    .expected = perm_factorial,
};
#endif
