/* A workload is the work that is done at each visit. Its file in workloads/ defines the visit
 * functions that libperm/generators/generator.h describes. Where BENCH_WORKLOAD_RULES is defined,
 * the file also defines its bench_workload_rules. */
#ifndef BENCH_WORKLOAD_H
#define BENCH_WORKLOAD_H

#include "contenders/tables.h"
#include "libperm/generators/job.h"

PERM_BEGIN_DECLS

#define BENCH_WORKLOAD_CONSTANT(unused, name, constant) constant,
typedef enum bench_workload {
    BENCH_WORKLOADS(BENCH_WORKLOAD_CONSTANT, ) BENCH_WORKLOAD_COUNT
} bench_workload;

/* The extra rules of a user's workload. Its tally holds the bits of a value of the user's type. */
typedef struct bench_own_rules {
    enum { BENCH_IN_uint64_t, BENCH_IN_int64_t, BENCH_IN_double } type;
    bool is_type_chosen; /* whether the user defined PERM_WORK_TYPE */
    bool is_sum;
    void (*set_up)(unsigned n);                        /* call this before `work` */
    perm_tally (*work)(const uint32_t *p, unsigned n); /* the value of one permutation */
    perm_runner pruned;                                /* NULL without perm_work_prefix */
    const uint64_t *visited;                           /* visits in the last run of `pruned` */
} bench_own_rules;

typedef struct bench_workload_rules {
    const char *name;
    const char *help;
    perm_tally start;       /* the tally before the first visit */
    const char *empty_text; /* what to print for an empty range, if not `start` */
    /* Combines the answers of two ranges into one. */
    perm_tally (*combine)(perm_tally a, perm_tally b);
    /* Returns the answer for all n! permutations, to verify runs with. It does not list them, and
     * is never timed. It returns PERM_TALLY_STOPPED if memory runs out. A user's workload has NULL
     * here. */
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
