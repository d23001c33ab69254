/* The tour workload: takes each permutation as a round trip through n cities, adds up all its legs,
 * and keeps the lowest cost. */
#include "contenders/parts/block_tours.h"
#include "contenders/parts/column_readers.h"
#include "contenders/parts/distances.h"
#include "contenders/parts/memory.h"

#define PERM_WORKLOAD tour

/* A trip through fewer than two cities is free. */
static inline perm_tally visit(const perm_job *job, const element *p, perm_tally tally) {
    must_be_in_memory(p);
    const unsigned n = job->n;
    perm_tally cost = n > 1 ? bench_distance[p[n - 1]][p[0]] : 0;
    for (unsigned j = 1; j < n; j++) {
        cost += bench_distance[p[j - 1]][p[j]];
    }
    return cost < tally ? cost : tally;
}

static inline perm_tally visit_block(const perm_job *job, const uint8_t *rows, size_t count,
                                     perm_tally tally) {
    const perm_tally cost = bench_block_tours(rows, count, job->n);
    return cost < tally ? cost : tally;
}

static inline perm_tally visit_columns(const perm_job *job, const perm_columns *block,
                                       perm_tally tally) {
    (void)job;
    const perm_tally cost = bench_column_tours(block);
    return cost < tally ? cost : tally;
}

#ifdef BENCH_WORKLOAD_RULES
#include <stdlib.h>

static perm_tally cheaper(perm_tally a, perm_tally b) {
    return a < b ? a : b;
}

/* Finds the expected answer by Held and Karp's algorithm. Home is city n - 1. cheapest[set][last]
 * is the cost of the cheapest path that starts at home, visits the cities of `set`, and ends at
 * `last`. */
static perm_tally cheapest_tour(unsigned n) {
    if (n < 2) {
        return 0;
    }
    const unsigned home = n - 1, all = (1u << home) - 1;
    uint16_t(*cheapest)[PERM_MAX_N] = calloc((size_t)all + 1, sizeof *cheapest);
    if (!cheapest) {
        return PERM_TALLY_STOPPED;
    }
    unsigned best = UINT16_MAX;
    for (unsigned set = 1; set <= all; set++) {
        for (unsigned last = 0; last < home; last++) {
            if (!(set >> last & 1)) {
                continue;
            }
            const unsigned rest = set ^ 1u << last;
            unsigned cost = rest ? UINT16_MAX : bench_distance[home][last];
            for (unsigned before = 0; before < home; before++) {
                unsigned via = (unsigned)cheapest[rest][before] + bench_distance[before][last];
                cost = rest >> before & 1 && via < cost ? via : cost;
            }
            cheapest[set][last] = (uint16_t)cost;
            if (set == all && cost + bench_distance[last][home] < best) {
                best = cost + bench_distance[last][home];
            }
        }
    }
    free(cheapest);
    return best;
}

BENCH_WORKLOAD_RULES = {
    .name = "tour",
    .help = "the cheapest round trip through a fixed matrix",
    .start = UINT32_MAX,
    .empty_text = "none",
    .combine = cheaper,
    .expected = cheapest_tour,
};
#endif
