/* Blocks or columns of an order that has no window of positions, or of at most six elements. */
#ifndef PERM_BLOCKS_DELIVERY_H
#define PERM_BLOCKS_DELIVERY_H

#include "libperm/blocks/table.h"

#include <perm/chunks.h>
#include <perm/columns.h>

typedef struct perm_delivery {
    perm_order order;
    unsigned n;
    perm_range left; /* the ranks still to visit */
    perm_layout layout;
    perm_block_visitor block_visitor; /* whichever goes with the layout */
    perm_column_visitor column_visitor;
    void *context;

    /* perm_deliver sets these. */
    uint8_t *out; /* PERM_CHUNK_BYTES */
    perm_columns block;
} perm_delivery;

/* Whether perm_deliver has to do it, rather than the kernels over a perm_chunks. */
bool perm_needs_delivery(perm_order order, unsigned n);

/* Checks the order and the range, and visits it. */
perm_status perm_deliver(perm_delivery *delivery);

/* The ways to do that, for a range that is not empty and n above PERM_CHUNK_WINDOW. */
perm_status perm_deliver_denes(perm_delivery *delivery);
perm_status perm_deliver_sweeps(perm_delivery *delivery);

/* `out` holds a table of `rows` rows, and the next rank is its row `begin`. Visits what is in the
 * range, and returns whether the visitor stopped. */
static inline bool hand_over(perm_delivery *delivery, size_t begin, size_t rows) {
    const unsigned n = delivery->n;
    const uint8_t *const out = delivery->out;
    const uint64_t left = delivery->left.count;
    const size_t count = left < rows - begin ? (size_t)left : rows - begin;
    delivery->left = (perm_range){delivery->left.first + count, left - count};
    if (delivery->layout == PERM_IN_ROWS) {
        return delivery->block_visitor(out + begin * n, count, n, delivery->context);
    }
    for (unsigned j = 0; j < n; j++) {
        delivery->block.column[j] = out + j * rows + begin;
    }
    delivery->block.count = count;
    return delivery->column_visitor(&delivery->block, delivery->context);
}

/* Gives the bytes after a table of that size a value, and one below n. */
static inline void pad(uint8_t *table, size_t size) {
    for (size_t i = 0; i < PERM_BLOCK_PADDING; i++) {
        table[size + i] = 0;
    }
}

#endif
