/* A plain loop at SIMD speed: how many permutations of n have no fixed point?
 *
 *   cc -O3 -march=native column_visits.c $(pkg-config --cflags --libs perm) && ./a.out 12 */
#include <perm/perm.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static int count_derangements(const perm_columns *block, void *context) {
    const unsigned begin = block->varying_begin;
    /* A fixed point in a constant column rules out the whole block. */
    for (unsigned j = 0; j < block->n; j++) {
        if ((j < begin || j >= block->varying_end) && block->column[j][0] == j) {
            return 0;
        }
    }
    /* The compiler vectorises the outer loop because the inner one has a fixed length, nothing
     * branches, and the types are narrow. */
    uint16_t derangements = 0;
    for (size_t row = 0; row < block->count; row++) {
        uint8_t none_fixed = 1;
        for (unsigned k = 0; k < PERM_VARYING_COLUMNS; k++) {
            none_fixed &= block->column[begin + k][row] != (uint8_t)(begin + k);
        }
        derangements += none_fixed;
    }
    *(uint64_t *)context += derangements;
    return 0;
}

int main(int argc, char **argv) {
    const unsigned long n = argc > 1 ? strtoul(argv[1], NULL, 10) : 12;
    if (n < PERM_VARYING_COLUMNS || n > PERM_MAX_N) {
        fprintf(stderr, "n must be from %d to %d\n", PERM_VARYING_COLUMNS, PERM_MAX_N);
        return 2;
    }
    uint64_t total = 0;
    perm_visit_columns(PERM_HEAP, (unsigned)n, perm_all((unsigned)n), count_derangements, &total);
    printf("%" PRIu64 "\n", total);
    return 0;
}
