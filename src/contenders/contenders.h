/* A contender is anything that is timed: here the library's generators and the peers, and in
 * perm-bench some more. A runner is one contender compiled with one workload. */
#ifndef BENCH_CONTENDERS_H
#define BENCH_CONTENDERS_H

#include "contenders/workload.h"

PERM_BEGIN_DECLS

#define BENCH_NO_ORDER ((perm_order)PERM_ORDER_COUNT)

typedef struct bench_contender {
    const char *name;
    const char *form; /* a generator's form, "peer", or one that perm-bench adds */
    perm_order order;
    unsigned least_n;                          /* only for a candidate */
    unsigned base;                             /* likewise: what its array counts from */
    perm_runner runners[BENCH_WORKLOAD_COUNT]; /* NULL for a workload that it lacks */
    /* Only for a listing, which always runs all n!: the array that it works on, holding 1..n. */
    const int *own_array;
} bench_contender;

static inline bool bench_has_order(const bench_contender *contender) {
    return contender->order != BENCH_NO_ORDER;
}

/* Whether it skips permutations, as a user's workload tells it to. */
bool bench_prunes(const bench_contender *contender);

/* Whether it can start at any rank. If not, it runs only all n! at once, on one thread. */
static inline bool bench_takes_ranges(const bench_contender *contender) {
    return bench_has_order(contender) && !contender->own_array && !bench_prunes(contender);
}

/* Whether it gets its permutations from the kernel that perm_isa_active() names. */
bool bench_has_kernel(const bench_contender *contender);

/* NULL past the last index, or for an unknown name. */
const bench_contender *bench_contender_at(size_t index);
const bench_contender *bench_find_contender(const char *name);

/* The job of a timed run: its visitors do nothing. */
perm_job bench_job(unsigned n);

typedef struct bench_outcome {
    perm_tally answer;
    perm_range last_part;     /* the part of the range that ended it, */
    uint32_t end[PERM_MAX_N]; /* and the array as that part left it */
} bench_outcome;

/* Runs the workload over a range, shared between threads. A contender that takes no ranges
 * gives PERM_ERR_UNSUPPORTED for anything but all n! on one thread. */
perm_status bench_execute(const bench_contender *contender, bench_workload workload, unsigned n,
                          perm_range range, unsigned threads, bench_outcome *outcome);

PERM_END_DECLS
#endif
