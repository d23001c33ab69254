#include "libperm/blocks/delivery.h"
#include "libperm/blocks/kernels.h"
#include "libperm/blocks/odometer.h"

#include <string.h>

static perm_column_kernel *const kernels[] = {PERM_BY_ISA(perm_columns)};

static void point_at_row(perm_column_walk *walk, size_t row) {
    for (unsigned j = 0; j < PERM_MAX_N; j++) {
        walk->block.column[j] = walk->out[j] + row;
    }
}

/* Fills walk->pattern, and writes the columns of the cursor's current chunk. The pattern is the
 * order's table for six elements, with each element replaced by its position in the first row. */
static void write_first_chunk(perm_order order, const perm_chunks *chunks, perm_column_walk *walk) {
    enum { SIX = PERM_CHUNK_WINDOW, ROWS = PERM_CHUNK_ROWS };
    uint8_t list[SIX * ROWS + PERM_BLOCK_PADDING];
    perm_short_table(order, SIX, PERM_IN_COLUMNS, list);
    pad(list, (size_t)SIX * ROWS);
    uint8_t place[PERM_CHUNK_ROW_BYTES] = {0}, window[PERM_CHUNK_ROW_BYTES] = {0};
    for (size_t k = 0; k < SIX; k++) {
        place[list[k * ROWS]] = (uint8_t)k;
    }
    memcpy(window, chunks->first_row + chunks->window_start, SIX);
    for (size_t j = 0; j < chunks->n; j++) {
        memset(walk->out[j], chunks->first_row[j], ROWS);
    }
    perm_pick_kernel *const pick = active_pick();
    for (size_t k = 0; k < SIX; k++) {
        pick(place, SIX, list + k * ROWS, ROWS, walk->pattern[k]);
        pick(window, SIX, walk->pattern[k], ROWS, walk->out[chunks->window_start + k]);
    }
    walk->block.varying_begin = chunks->window_start;
    walk->block.varying_end = chunks->window_start + SIX;
}

/* Visits an order that has a window. It is not inlined, so that its large cursor takes no stack
 * space when the caller goes to perm_deliver instead. */
__attribute__((noinline)) static perm_status visit_chunks(perm_order order, unsigned n,
                                                          perm_range range,
                                                          perm_column_visitor visitor,
                                                          void *context) {
    perm_chunks chunks;
    const perm_status status = perm_chunks_seek(&chunks, order, n, range);
    if (status != PERM_OK || range.count == 0) {
        return status;
    }
    perm_column_walk walk = {.block = {.n = n}, .visitor = visitor, .context = context};
    write_first_chunk(order, &chunks, &walk);
    point_at_row(&walk, chunks.begin);
    walk.block.count = chunks.end - chunks.begin;
    if (visitor(&walk.block, context)) {
        return PERM_STOPPED;
    }
    point_at_row(&walk, 0);
    return kernels[perm_isa_active()](&chunks, &walk);
}

perm_status perm_visit_columns(perm_order order, unsigned n, perm_range range,
                               perm_column_visitor visitor, void *context) {
    if (!visitor) {
        return PERM_ERR_ARGUMENT;
    }
    if (perm_needs_delivery(order, n)) {
        return perm_deliver(&(perm_delivery){order, n, range, PERM_IN_COLUMNS,
                                             .column_visitor = visitor, .context = context});
    }
    return visit_chunks(order, n, range, visitor, context);
}
