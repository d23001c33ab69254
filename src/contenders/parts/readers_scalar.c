/* The portable versions of the column workloads, and the functions that choose an instruction
 * set. */
#define FOR_ISA(name) name##_scalar
#define TARGET
#include "contenders/parts/column_derangements.h"
#include "contenders/parts/distances.h"

#include <perm/chunks.h>

uint64_t bench_tours_scalar(const perm_columns *block) {
    if (block->n < 2) {
        return 0;
    }
    uint16_t costs[PERM_CHUNK_ROWS] = {0}, cheapest = UINT16_MAX, constant_legs = 0;
    for (unsigned from = block->n - 1, to = 0; to < block->n; from = to++) {
        const uint8_t *starts = block->column[from], *ends = block->column[to];
        const bool varies = (from >= block->varying_begin && from < block->varying_end) ||
                            (to >= block->varying_begin && to < block->varying_end);
        constant_legs += varies ? 0 : bench_distance[starts[0]][ends[0]];
        for (size_t row = 0; varies && row < block->count; row++) {
            costs[row] += bench_distance[starts[row]][ends[row]];
        }
    }
    for (size_t row = 0; row < block->count; row++) {
        cheapest = costs[row] < cheapest ? costs[row] : cheapest;
    }
    return (uint64_t)constant_legs + cheapest;
}

uint64_t bench_column_derangements(const perm_columns *block) {
    static bench_column_reader *const readers[] = {PERM_BY_ISA(bench_derangements)};
    return readers[perm_isa_active()](block);
}

uint64_t bench_column_tours(const perm_columns *block) {
    static bench_column_reader *const readers[] = {PERM_BY_ISA(bench_tours)};
    return readers[perm_isa_active()](block);
}
