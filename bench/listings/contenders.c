/* Registers the listings from Vesel's article, compiled as C, as contenders. */
#include "listings/runner.h"

static _Alignas(64) int array[PERM_MAX_N + 1];

#define RUNNERS(id, name, order, unused)                                                           \
    LISTING_RUNNER(id, barrier, int *p, array)                                                     \
    LISTING_RUNNER(id, callback, int *p, array)
BENCH_LISTINGS(RUNNERS, )

#define ROW(id, listing_name, listing_order, unused)                                               \
    {.name = (listing_name),                                                                       \
     .form = "listing",                                                                            \
     .order = (listing_order),                                                                     \
     .runners = {[BENCH_BARRIER] = run_##id##_barrier, [BENCH_CALLBACK] = run_##id##_callback},    \
     .own_array = array + 1},
static const bench_contender listings[] = {BENCH_LISTINGS(ROW, )};

const bench_contender *bench_listing_at(size_t index) {
    return index < sizeof listings / sizeof listings[0] ? &listings[index] : NULL;
}
