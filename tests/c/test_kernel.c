/* Compares the kernel that PERM_ISA names with the textbook generators, for every n and order, on
 * ranges that start and end inside a block. It needs no cmocka, so it also runs cross-built. */
#include "contenders/parts/block_derangements.h"
#include "contenders/parts/block_tours.h"
#include "contenders/parts/column_readers.h"
#include "contenders/parts/distances.h"
#include "random_range.h"

#include <perm/perm.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST = 3600, SKIPPED = 77 }; /* so short that perm_visit is the textbook generator */

typedef struct recording {
    size_t count;
    uint64_t derangements;
    uint8_t rows[LONGEST * PERM_MAX_N + PERM_BLOCK_PADDING];
} recording;

static int record_row(const uint32_t *p, unsigned n, void *context) {
    recording *out = context;
    bool deranged = true;
    for (unsigned j = 0; j < n; j++) {
        out->rows[out->count * n + j] = (uint8_t)p[j];
        deranged &= p[j] != j;
    }
    out->derangements += deranged;
    out->count++;
    return 0;
}

static int record_block(const uint8_t *rows, size_t count, unsigned n, void *context) {
    recording *out = context;
    memcpy(out->rows + out->count * n, rows, count * n + PERM_BLOCK_PADDING);
    out->derangements += bench_count_derangements(rows, count, n);
    out->count += count;
    return count == 0;
}

static uint64_t trip_cost(const uint8_t *row, unsigned n) {
    uint64_t cost = 0;
    for (unsigned j = 0; n > 1 && j < n; j++) {
        cost += bench_distance[row[j]][row[(j + 1) % n]];
    }
    return cost;
}

/* Stops unless the block keeps the promises of <perm/columns.h> and its cheapest trip is found. */
static int record_columns(const perm_columns *block, void *context) {
    recording *out = context;
    const unsigned n = block->n;
    uint8_t *rows = out->rows + out->count * n;
    bool right = block->count > 0 && block->varying_end <= n;
    for (unsigned j = 0; j < n; j++) {
        const bool varies = j >= block->varying_begin && j < block->varying_end;
        for (size_t row = 0; row < block->count; row++) {
            rows[row * n + j] = block->column[j][row];
            right &= varies || block->column[j][row] == block->column[j][0];
        }
        for (size_t past = 0; past < PERM_BLOCK_PADDING; past++) {
            right &= block->column[j][block->count + past] < n;
        }
    }
    uint64_t cheapest = UINT64_MAX;
    for (size_t row = 0; row < block->count; row++) {
        const uint64_t cost = trip_cost(rows + row * n, n);
        cheapest = cost < cheapest ? cost : cheapest;
    }
    out->derangements += bench_column_derangements(block);
    out->count += block->count;
    return !right || bench_column_tours(block) != cheapest ||
           bench_block_tours(rows, block->count, n) != cheapest;
}

static bool same_rows(const recording *a, const recording *b, unsigned n) {
    return a->count == b->count && a->derangements == b->derangements &&
           memcmp(a->rows, b->rows, a->count * n) == 0;
}

static bool agrees(perm_order order, unsigned n, perm_range range) {
    static recording textbook, blocks, columns, unrolled;
    textbook.count = blocks.count = columns.count = unrolled.count = 0;
    textbook.derangements = blocks.derangements = columns.derangements = unrolled.derangements = 0;
    if (perm_visit(order, n, range, record_row, &textbook) != PERM_OK ||
        textbook.count != range.count ||
        perm_visit_blocks(order, n, range, record_block, &blocks) != PERM_OK ||
        !same_rows(&textbook, &blocks, n) ||
        perm_visit_columns(order, n, range, record_columns, &columns) != PERM_OK ||
        !same_rows(&textbook, &columns, n)) {
        return false;
    }
    if (order != PERM_HEAP && order != PERM_LEX && order != PERM_SWAP) {
        return true;
    }
    return perm_visit_unrolled(order, n, range, record_row, &unrolled) == PERM_OK &&
           same_rows(&textbook, &unrolled, n);
}

int main(int argc, char **argv) {
    const char *wanted = getenv("PERM_ISA"), *active = perm_isa_name(perm_isa_active());
    if (wanted && strcmp(wanted, active) != 0) {
        printf("this machine runs %s, not %s\n", active, wanted);
        return argc > 1 && strcmp(argv[1], "--required") == 0 ? 1 : SKIPPED;
    }
    for (int order = 0; order < PERM_ORDER_COUNT; order++) {
        for (unsigned n = 0; n <= PERM_MAX_N; n++) {
            for (unsigned level = 0; level <= n; level++) {
                perm_range range = range_across_level(n, level, level % 4 == 1 ? 40 : LONGEST);
                if (!agrees((perm_order)order, n, range)) {
                    printf("%s differs: %s, n = %u, %llu rows from rank %llu\n", active,
                           perm_order_name((perm_order)order), n, (unsigned long long)range.count,
                           (unsigned long long)range.first);
                    return 1;
                }
            }
        }
    }
    return 0;
}
