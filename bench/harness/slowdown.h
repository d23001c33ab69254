/* Plants a known slowdown, to calibrate the regression check. One contender busy-waits for an exact
 * percentage of its own CPU time. Repeating a part of its work would not do, since a part can cost
 * more or less than its share. */
#ifndef BENCH_SLOWDOWN_H
#define BENCH_SLOWDOWN_H

#include "calibration.h"
#include "contenders/contenders.h"

#ifdef BENCH_SLOWED_CONTENDER
#include <string.h>
#include <time.h>

static inline double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline double slowdown_start(const bench_contender *contender) {
    return strcmp(contender->name, BENCH_SLOWED_CONTENDER) == 0 ? cpu_seconds() : 0;
}

static inline void slowdown_finish(double start) {
    if (start > 0) {
        const double end = start + (cpu_seconds() - start) * (1 + BENCH_SLOWDOWN_PERCENT / 100.0);
        while (cpu_seconds() < end) {
        }
    }
}
#else
static inline double slowdown_start(const bench_contender *contender) {
    (void)contender;
    return 0;
}

static inline void slowdown_finish(double start) {
    (void)start;
}
#endif

#endif
