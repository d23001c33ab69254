/* The calling convention that all generators share. A runner is one generator compiled with one
 * workload, which is the work that is done at each visit. */
#ifndef PERM_GENERATORS_JOB_H
#define PERM_GENERATORS_JOB_H

#include <perm/columns.h>
#include <perm/generate.h>

PERM_BEGIN_DECLS

/* The arguments that stay the same throughout a walk. */
typedef struct perm_job {
    unsigned n;
    perm_visitor visitor;
    void *context;
    perm_block_visitor block_visitor;
    perm_column_visitor column_visitor;
    void *block_context;                    /* for block_visitor and column_visitor */
    const struct perm_scheme_table *scheme; /* for the table-driven general scheme */
    /* Optional. A runner whose elements are size_t calls this instead of `visitor`, which saves it
     * from copying them into an array of uint32_t. */
    int (*wide_visitor)(const size_t *p, unsigned n, void *context);
} perm_job;

/* The workload's running answer. It travels by value so that it stays in a register: behind a
 * pointer it would add a store and a load to every visit. */
typedef uint64_t perm_tally;
/* This ends the walk only under a workload that can stop, whose tally just counts the visits. */
#define PERM_TALLY_STOPPED UINT64_MAX

/* Visits a range, which must be valid, and returns the new tally. p has room for PERM_MAX_N
 * elements. It is left as perm_end_state computes, unless the range is empty or the visitor
 * stopped. */
typedef perm_tally (*perm_runner)(const perm_job *job, uint32_t *p, perm_range range,
                                  perm_tally tally);

/* A textbook generator: the plain recursive or iterative form of an algorithm. It runs the
 * innermost `levels` levels of its recursion, or their iterative equivalent, on p. With n levels,
 * it visits all n! permutations. With fewer, it makes the part of that sequence which starts at p,
 * so the order decides which elements move: for lex, those in the last `levels` positions, and for
 * heap and swap, those in the first. It leaves p as the order's recursive form would. */
typedef perm_tally (*perm_level_runner)(const perm_job *job, uint32_t *p, unsigned levels,
                                        perm_tally tally);

/* Visits any range with a textbook generator, by splitting it into complete runs of some number of
 * levels. The range of all n! ranks takes a single call of `run_levels`. `stopped` is the
 * workload's test for a tally that ends the walk. */
perm_tally perm_walk(perm_order order, perm_level_runner run_levels, bool (*stopped)(perm_tally),
                     const perm_job *job, uint32_t *p, perm_range range, perm_tally tally);

/* Computes what a runner leaves in its array after a range that is not empty, without running it.
 * The harness checks timed runs against this. */
void perm_end_state(perm_order order, unsigned n, perm_range range, uint32_t *p);

/* Calls `visitor` for each permutation of a runner that was compiled with the callback workload.
 * Blocks and columns are unpacked into single permutations. */
perm_status perm_runner_visit(perm_runner runner, unsigned n, perm_range range,
                              perm_visitor visitor, void *context);

PERM_END_DECLS

#define PERM_RUNNER_NAME_(id, workload) perm_runner_##id##_##workload
#define PERM_RUNNER_NAME(id, workload) PERM_RUNNER_NAME_(id, workload)
#define PERM_RUNNER(id, workload)                                                                  \
    perm_tally PERM_RUNNER_NAME(id, workload)(const perm_job *job, uint32_t *p, perm_range range,  \
                                              perm_tally tally)

#endif
