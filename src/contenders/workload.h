/* A workload is what runs at each visit. Its file in workloads/ gives the visits that
 * libperm/generators/generator.h describes, and under BENCH_WORKLOAD_RULES the rest. */
#ifndef BENCH_WORKLOAD_H
#define BENCH_WORKLOAD_H

#include "contenders/tables.h"
#include "libperm/generators/job.h"

PERM_BEGIN_DECLS

#define BENCH_WORKLOAD_CONSTANT(unused, name, constant) constant,
typedef enum bench_workload {
    BENCH_WORKLOADS(BENCH_WORKLOAD_CONSTANT, ) BENCH_WORKLOAD_COUNT
} bench_workload;

/* What only a user's workload has. A tally then holds the bits of a value of its type. */
typedef struct bench_own_rules {
    enum { BENCH_IN_uint64_t, BENCH_IN_int64_t, BENCH_IN_double } type;
    bool is_sum;
    void (*set_up)(unsigned n);                        /* for `work` */
    perm_tally (*work)(const uint32_t *p, unsigned n); /* the value of one permutation */
    perm_runner pruned;                                /* NULL without perm_work_prefix */
    const uint64_t *visited;                           /* by the last run of `pruned` */
} bench_own_rules;

typedef struct bench_workload_rules {
    const char *name;
    const char *help;
    perm_tally start;       /* the tally before the first visit */
    const char *empty_text; /* what an empty range gives, where `start` is no answer */
    /* Whether any stretch of permutations costs as much as any other, so that a slice can stand
     * for the whole. */
    bool costs_evenly;
    /* The answer of two ranges together. */
    perm_tally (*combine)(perm_tally a, perm_tally b);
    /* The answer for all n! permutations, found without listing them, and never timed.
     * PERM_TALLY_STOPPED when there is no memory for that. A user's workload has NULL here. */
    perm_tally (*expected)(unsigned n);
    const bench_own_rules *own;
} bench_workload_rules;

extern const bench_workload_rules *const bench_workloads[BENCH_WORKLOAD_COUNT];

/* BENCH_WORKLOAD_COUNT for an unknown name. */
bench_workload bench_find_workload(const char *name);

static inline perm_tally bench_sum(perm_tally a, perm_tally b) {
    return a + b;
}

PERM_END_DECLS
#endif
