#include "libperm/blocks/table.h"

#include <perm/chunks.h>
#include <perm/generate.h>
#include <stdatomic.h>
#include <string.h>

typedef struct writer {
    uint8_t *next;
    size_t row_step, column_step;
} writer;

static int write_row(const uint32_t *p, unsigned n, void *context) {
    writer *table = context;
    uint8_t *const out = table->next;
    const size_t column_step = table->column_step;
    table->next += table->row_step;
    for (unsigned j = 0; j < n; j++) {
        out[j * column_step] = (uint8_t)p[j];
    }
    return 0;
}

void perm_table(perm_order order, unsigned n, perm_range range, perm_layout layout, uint8_t *out) {
    writer table = {NULL, layout == PERM_IN_ROWS ? n : 1,
                    layout == PERM_IN_ROWS ? 1 : (size_t)range.count};
    table.next = out;
    perm_visit(order, n, range, write_row, &table);
}

/* A cache of the tables for n = 0..6. The table for n starts at byte n! - 1, which is the total
 * size of the smaller ones. */
typedef struct kept_tables {
    atomic_int state[PERM_CHUNK_WINDOW + 1];
    uint8_t bytes[PERM_CHUNK_ROWS * (PERM_CHUNK_WINDOW + 1)];
} kept_tables;
enum { EMPTY, BEING_KEPT, KEPT };

/* Thread-safe without waiting: a caller that finds no cached table makes its own, and the first one
 * to finish stores it. */
void perm_short_table(perm_order order, unsigned n, perm_layout layout, uint8_t *out) {
    static kept_tables all[PERM_ORDER_COUNT][2];
    const size_t rows = (size_t)perm_factorial(n);
    atomic_int *const state = &all[order][layout].state[n];
    uint8_t *const kept = all[order][layout].bytes + rows - 1;
    if (atomic_load(state) == KEPT) {
        memcpy(out, kept, rows * n);
        return;
    }
    perm_table(order, n, perm_all(n), layout, out);
    int expected = EMPTY;
    if (atomic_compare_exchange_strong(state, &expected, BEING_KEPT)) {
        memcpy(kept, out, rows * n);
        atomic_store(state, KEPT);
    }
}
