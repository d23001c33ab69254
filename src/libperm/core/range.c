#include <perm/range.h>

#ifdef _OPENMP
#include <omp.h>
#include <stdatomic.h>
#endif

perm_range perm_all(unsigned n) {
    return (perm_range){0, perm_factorial(n)};
}

perm_status perm_range_check(unsigned n, perm_range range) {
    if (n > PERM_MAX_N) {
        return PERM_ERR_SIZE;
    }
    uint64_t total = perm_factorial(n);
    return range.first <= total && range.count <= total - range.first ? PERM_OK : PERM_ERR_RANK;
}

perm_status perm_range_split(perm_range whole, uint64_t index, uint64_t parts, perm_range *part) {
    if (!part || index >= parts) {
        return PERM_ERR_ARGUMENT;
    }
    uint64_t size = whole.count / parts, longer_parts = whole.count % parts;
    part->first = whole.first + index * size + (index < longer_parts ? index : longer_parts);
    part->count = size + (index < longer_parts);
    return PERM_OK;
}

#ifdef _OPENMP
/* With several parts for each thread, a fast core can take over work from a slow one. But each part
 * pays for a generator's set-up, so a small range gets only one part for each thread. */
enum { MOST_PARTS_PER_THREAD = 16, LEAST_RANKS_PER_PART = 1 << 24 };

static perm_status run_on_threads(perm_range range, unsigned threads, perm_range_task task,
                                  void *context) {
    uint64_t per_thread = 1 + range.count / threads / LEAST_RANKS_PER_PART;
    uint64_t parts =
        threads * (per_thread < MOST_PARTS_PER_THREAD ? per_thread : MOST_PARTS_PER_THREAD);
    atomic_int outcome = PERM_OK;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (uint64_t index = 0; index < parts; index++) {
        perm_range part = {0, 0};
        perm_range_split(range, index, parts, &part);
        if (part.count > 0 && outcome == PERM_OK) {
            perm_status status = task(part, (unsigned)omp_get_thread_num(), context);
            if (status != PERM_OK) {
                outcome = (int)status;
            }
        }
    }
    return (perm_status)outcome;
}
#endif

bool perm_has_threads(void) {
#ifdef _OPENMP
    return true;
#else
    return false;
#endif
}

perm_status perm_parallel(perm_range range, unsigned threads, perm_range_task task, void *context) {
    if (!task || threads == 0 || threads > PERM_MAX_THREADS) {
        return PERM_ERR_ARGUMENT;
    }
    if (threads == 1) {
        return range.count > 0 ? task(range, 0, context) : PERM_OK;
    }
#ifdef _OPENMP
    return run_on_threads(range, threads, task, context);
#else
    return PERM_ERR_UNSUPPORTED;
#endif
}
