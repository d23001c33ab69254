/* Every generator's file includes this first. A workload is the work that is done at each visit.
 * The build compiles the file once for each workload, so that the workload is inlined while the
 * algorithm is written only once. PERM_WORKLOAD_HEADER names a header that defines:
 *
 *   PERM_WORKLOAD                           the workload's name, for the runner's symbol
 *   visit(job, p, tally)                    the new tally after one permutation
 *   visit_block(job, rows, count, tally)    the new tally after a block of rows
 *   visit_columns(job, block, tally)        the new tally after a block of columns
 *   PERM_CAN_STOP                           defined only if a visit can end the walk
 *   PERM_ONLY_COUNTS                        defined only if a visit does nothing but count
 *   PERM_SET_UP                             optional: a function of n that prepares the workload
 *
 * job.h explains jobs, tallies and runners. */
#ifndef PERM_GENERATORS_GENERATOR_H
#define PERM_GENERATORS_GENERATOR_H

#include "libperm/generators/job.h"

#ifndef PERM_WORKLOAD_HEADER
#define PERM_WORKLOAD_HEADER "libperm/generators/callback.h"
#endif
#include PERM_WORKLOAD_HEADER

static inline bool stopped(perm_tally tally) {
#ifdef PERM_CAN_STOP
    return tally == PERM_TALLY_STOPPED;
#else
    (void)tally;
    return false;
#endif
}

/* Begins the definition of the runner of the generator `id`; the function's body follows the macro.
 * If the workload has PERM_SET_UP, a call with an empty range runs that instead of the body. */
#ifdef PERM_SET_UP
#define PERM_GENERATOR(id)                                                                         \
    static inline PERM_RUNNER(id, once_set_up);                                                    \
    PERM_RUNNER(id, PERM_WORKLOAD) {                                                               \
        return range.count ? PERM_RUNNER_NAME(id, once_set_up)(job, p, range, tally)               \
                           : (PERM_SET_UP(job->n), tally);                                         \
    }                                                                                              \
    static inline PERM_RUNNER(id, once_set_up)
#else
#define PERM_GENERATOR(id) PERM_RUNNER(id, PERM_WORKLOAD)
#endif

/* Defines the runner of the generator `id` from a perm_level_runner. */
#define PERM_TEXTBOOK_GENERATOR(id, order, run_levels)                                             \
    PERM_GENERATOR(id) {                                                                           \
        return perm_walk(order, run_levels, stopped, job, p, range, tally);                        \
    }

#endif
