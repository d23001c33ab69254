#include "libperm/blocks/delivery.h"
#include "libperm/blocks/kernels.h"

static perm_row_kernel *const kernels[] = {PERM_BY_ISA(perm_rows)};

/* Visits an order that has a window. It is not inlined, so that its large cursor takes no stack
 * space when the caller goes to perm_deliver instead. */
__attribute__((noinline)) static perm_status visit_chunks(perm_order order, unsigned n,
                                                          perm_range range,
                                                          perm_block_visitor visitor,
                                                          void *context) {
    perm_chunks chunks;
    _Alignas(64) uint8_t out[PERM_CHUNK_BYTES] = {0};
    const perm_status status = perm_chunks_start(&chunks, order, n, range);
    if (status != PERM_OK || range.count == 0) {
        return status;
    }
    return kernels[perm_isa_active()](&chunks, out, visitor, context);
}

perm_status perm_visit_blocks(perm_order order, unsigned n, perm_range range,
                              perm_block_visitor visitor, void *context) {
    if (!visitor) {
        return PERM_ERR_ARGUMENT;
    }
    if (perm_needs_delivery(order, n)) {
        return perm_deliver(&(perm_delivery){order, n, range, PERM_IN_ROWS,
                                             .block_visitor = visitor, .context = context});
    }
    return visit_chunks(order, n, range, visitor, context);
}
