#ifndef BENCH_PARTS_BLOCK_TOURS_H
#define BENCH_PARTS_BLOCK_TOURS_H

#include "contenders/parts/distances.h"

/* Returns the cost of the cheapest round trip in a block of rows, and adds up every trip in full.
 * Four rows share one loop over the legs. At the end of the block, a row is repeated to make
 * four. */
static inline uint64_t bench_block_tours(const uint8_t *rows, size_t count, size_t n) {
    enum { TOGETHER = 4 };
    unsigned cheapest = n > 1 ? UINT32_MAX : 0;
    for (size_t first = 0; n > 1 && first < count; first += TOGETHER) {
        const uint8_t *row[TOGETHER];
        unsigned cost[TOGETHER];
        for (size_t i = 0; i < TOGETHER; i++) {
            row[i] = rows + (first + i < count ? first + i : first) * n;
            cost[i] = bench_distance[row[i][n - 1]][row[i][0]];
        }
        for (size_t j = 1; j < n; j++) {
            for (size_t i = 0; i < TOGETHER; i++) {
                cost[i] += bench_distance[row[i][j - 1]][row[i][j]];
            }
        }
        for (size_t i = 0; i < TOGETHER; i++) {
            cheapest = cost[i] < cheapest ? cost[i] : cheapest;
        }
    }
    return cheapest;
}

#endif
