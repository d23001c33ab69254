/* Counts the derangements in a block of columns. This is plain C, which the compiler vectorises for
 * the instruction set that TARGET enables. */
#include "contenders/parts/column_readers.h"

static inline TARGET __attribute__((always_inline)) uint16_t
count_deranged(const perm_columns *block, unsigned begin, unsigned width) {
    uint16_t deranged = 0;
    for (size_t row = 0; row < block->count; row++) {
        uint8_t none_fixed = 1;
        for (unsigned k = 0; k < width; k++) {
            none_fixed &= block->column[begin + k][row] != (uint8_t)(begin + k);
        }
        deranged += none_fixed;
    }
    return deranged;
}

TARGET uint64_t FOR_ISA(bench_derangements)(const perm_columns *block) {
    const unsigned begin = block->varying_begin, end = block->varying_end;
    for (unsigned j = 0; j < block->n; j++) {
        if ((j < begin || j >= end) && block->column[j][0] == j) {
            return 0;
        }
    }
    /* A width that the compiler knows is what lets it vectorise. */
    return end - begin == PERM_VARYING_COLUMNS ? count_deranged(block, begin, PERM_VARYING_COLUMNS)
                                               : count_deranged(block, begin, end - begin);
}
