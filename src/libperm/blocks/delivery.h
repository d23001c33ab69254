/* Produces blocks or columns where the cursor of <perm/chunks.h> is not used: for the orders that
 * have no window (see orders/rules.h), and for n <= 6. */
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
    perm_block_visitor block_visitor; /* only the visitor that matches `layout` is used */
    perm_column_visitor column_visitor;
    void *context;

    /* perm_deliver sets these. */
    uint8_t *out; /* a buffer of PERM_CHUNK_BYTES */
    perm_columns block;
} perm_delivery;

/* Returns whether this order and n need perm_deliver, rather than a kernel on a perm_chunks. */
bool perm_needs_delivery(perm_order order, unsigned n);

/* Checks the order and the range, and visits it. */
perm_status perm_deliver(perm_delivery *delivery);

/* perm_deliver's special methods: one for denes, and one for plain and insertion. They need a range
 * that is not empty, and n above PERM_CHUNK_WINDOW. */
perm_status perm_deliver_denes(perm_delivery *delivery);
perm_status perm_deliver_sweeps(perm_delivery *delivery);

/* Passes a block to the visitor, and advances delivery->left. delivery->out must hold a table of
 * `rows` rows, in which row `begin` has the next rank. Rows past the end of the range are left out.
 * Returns whether the visitor stopped. */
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

/* Zeroes the padding after a table of `size` bytes. Visitors may read it, and expect values below
 * n. */
static inline void pad(uint8_t *table, size_t size) {
    for (size_t i = 0; i < PERM_BLOCK_PADDING; i++) {
        table[size + i] = 0;
    }
}

#endif
