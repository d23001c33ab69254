/* A contender is anything that is timed. This table has libperm's generators and the peers, which
 * are well-known generators from elsewhere; perm-bench adds some more. A runner is one contender
 * compiled with one workload. */
#ifndef BENCH_CONTENDERS_H
#define BENCH_CONTENDERS_H

#include "contenders/workload.h"

PERM_BEGIN_DECLS

#define BENCH_NO_ORDER ((perm_order)PERM_ORDER_COUNT)

typedef struct bench_contender {
    const char *name;
    const char *form; /* a generator's form, "peer", or one that perm-bench adds */
    perm_order order;
    unsigned least_n;                          /* for a candidate: the least n that it handles */
    perm_runner runners[BENCH_WORKLOAD_COUNT]; /* NULL for a workload that it lacks */
    /* For a listing from the article, the array that it works on, which holds 1..n. NULL for other
     * contenders. A listing always runs through all n! permutations. */
    const int *own_array;
} bench_contender;

static inline bool bench_has_order(const bench_contender *contender) {
    return contender->order != BENCH_NO_ORDER;
}

/* Whether it skips the permutations that a user's perm_work_prefix rejects. */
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

/* Returns the job for a timed run, whose visitors do nothing. */
perm_job bench_job(unsigned n);

typedef struct bench_outcome {
    perm_tally answer;
    perm_range last_part;     /* the part of the range that holds its last rank */
    uint32_t end[PERM_MAX_N]; /* the array as the runner left it after that part */
} bench_outcome;

/* Runs the workload over a range, shared between threads. A contender that takes no ranges
 * gives PERM_ERR_UNSUPPORTED for anything but all n! on one thread. */
perm_status bench_execute(const bench_contender *contender, bench_workload workload, unsigned n,
                          perm_range range, unsigned threads, bench_outcome *outcome);

PERM_END_DECLS
#endif
