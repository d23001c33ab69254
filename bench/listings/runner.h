/* Wraps the listings' entry points as perm_runners. Only one file of a program may include this. A
 * listing counts from 1 in an array of its own, keeps no tally, and cannot be stopped. */
#ifndef BENCH_LISTINGS_RUNNER_H
#define BENCH_LISTINGS_RUNNER_H

#include "harness/harness.h"
#include "listings/entry.h"

static const perm_job *listing_job;
static perm_tally listing_tally;

static void start_listing(const perm_job *job, int *elements, perm_tally tally) {
    listing_job = job;
    listing_tally = tally;
    for (unsigned j = 0; j < job->n; j++) {
        elements[j] = (int)j + 1;
    }
}

static perm_tally end_listing(const int *elements, uint32_t *p) {
    bench_count_from_zero(elements, listing_job->n, p);
    return listing_tally;
}

/* NOLINTNEXTLINE(misc-definitions-in-headers) */
void listing_callback(int n, const int *elements) {
    uint32_t p[PERM_MAX_N];
    bench_count_from_zero(elements, (unsigned)n, p);
    if (listing_tally != PERM_TALLY_STOPPED) {
        const bool stop = listing_job->visitor(p, (unsigned)n, listing_job->context) != 0;
        listing_tally = stop ? PERM_TALLY_STOPPED : listing_tally + 1;
    }
}

/* Defines the runner run_<id>_<build>. It passes `array` to that listing's entry point, whose
 * parameter is declared as `parameter`. */
#define LISTING_RUNNER(id, build, parameter, array)                                                \
    void LISTING_NAME(id, build)(int n, parameter);                                                \
    static perm_tally run_##id##_##build(const perm_job *job, uint32_t *p, perm_range range,       \
                                         perm_tally tally) {                                       \
        (void)range;                                                                               \
        start_listing(job, &(array)[1], tally);                                                    \
        LISTING_NAME(id, build)((int)job->n, array);                                               \
        return end_listing(&(array)[1], p);                                                        \
    }

#endif
