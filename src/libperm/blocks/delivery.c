#include "libperm/blocks/delivery.h"

#include "libperm/orders/rules.h"

bool perm_needs_delivery(perm_order order, unsigned n) {
    const perm_order_rules *rules = perm_rules_of(order);
    return n <= PERM_CHUNK_WINDOW || !rules || rules->window == PERM_NO_WINDOW;
}

/* For n <= 6, all n! permutations fit in one block. */
static perm_status deliver_short(perm_delivery *delivery) {
    const size_t rows = (size_t)perm_factorial(delivery->n);
    perm_short_table(delivery->order, delivery->n, delivery->layout, delivery->out);
    pad(delivery->out, rows * delivery->n);
    return hand_over(delivery, (size_t)delivery->left.first, rows) ? PERM_STOPPED : PERM_OK;
}

static perm_status deliver_row_by_row(perm_delivery *delivery) {
    while (delivery->left.count > 0) {
        perm_range part = delivery->left;
        part.count = part.count < PERM_CHUNK_ROWS ? part.count : PERM_CHUNK_ROWS;
        perm_table(delivery->order, delivery->n, part, delivery->layout, delivery->out);
        pad(delivery->out, (size_t)part.count * delivery->n);
        if (hand_over(delivery, 0, (size_t)part.count)) {
            return PERM_STOPPED;
        }
    }
    return PERM_OK;
}

static perm_status (*const ways[])(perm_delivery *) = {
    [PERM_ANY_MOVE] = deliver_row_by_row,
    [PERM_LEAST_MOVE] = perm_deliver_denes,
    [PERM_GREATEST_SWEEP] = perm_deliver_sweeps,
};

perm_status perm_deliver(perm_delivery *delivery) {
    const perm_order_rules *rules = perm_rules_of(delivery->order);
    const unsigned n = delivery->n;
    perm_status status = rules ? perm_range_check(n, delivery->left) : PERM_ERR_ARGUMENT;
    if (!rules || status != PERM_OK || delivery->left.count == 0) {
        return status;
    }
    _Alignas(64) uint8_t out[PERM_CHUNK_BYTES];
    delivery->out = out;
    delivery->block = (perm_columns){.n = n, .varying_end = n};
    for (unsigned j = 0; j < PERM_MAX_N; j++) {
        delivery->block.column[j] = out;
    }
    status = n <= PERM_CHUNK_WINDOW ? deliver_short(delivery) : ways[rules->movers](delivery);
    delivery->out = NULL;
    return status;
}
