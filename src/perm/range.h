/* Ranges of ranks, and how to share one between machines and threads. */
#ifndef PERM_RANGE_H
#define PERM_RANGE_H

#include <perm/order.h>

PERM_BEGIN_DECLS

#define PERM_MAX_THREADS 1024

/* The ranks first .. first + count - 1. */
typedef struct perm_range {
    uint64_t first;
    uint64_t count;
} perm_range;

/* Returns the range of all n! ranks, which is empty when n > PERM_MAX_N. */
PERM_API perm_range perm_all(unsigned n);

/* Returns PERM_OK if n <= PERM_MAX_N and all ranks of the range are below n!. An empty range may
 * start at n!. */
PERM_API perm_status perm_range_check(unsigned n, perm_range range);

/* Divides `whole` into `parts` consecutive parts, whose sizes differ by one at most, and sets *part
 * to the one numbered `index`, from 0. */
PERM_API perm_status perm_range_split(perm_range whole, uint64_t index, uint64_t parts,
                                      perm_range *part);

/* Works on one part of a range. `thread` is below the thread count, and no two calls with the
 * same `thread` overlap, so it can index per-thread results. */
typedef perm_status (*perm_range_task)(perm_range part, unsigned thread, void *context);

/* Divides the range into parts, and calls `task` for each on OpenMP threads, in no fixed order.
 * `threads` is from 1 to PERM_MAX_THREADS. Once a call returns anything but PERM_OK, no further
 * part starts, and that status is the result. In a build without OpenMP, more than one thread gives
 * PERM_ERR_UNSUPPORTED. */
PERM_API perm_status perm_parallel(perm_range range, unsigned threads, perm_range_task task,
                                   void *context);

/* Returns whether libperm was built with OpenMP. */
PERM_API bool perm_has_threads(void);

PERM_END_DECLS
#endif
