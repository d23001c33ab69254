/* The callback workload: the library's own way to visit, with a function that does nothing. */
#include "libperm/generators/callback.h"

#ifdef BENCH_WORKLOAD_RULES
BENCH_WORKLOAD_RULES = {
    .name = "callback",
    .help = "the number of visits, each a call through a pointer",
    .combine = bench_sum,
    .expected = perm_factorial,
};
#endif
