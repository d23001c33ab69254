#ifndef PERM_ORDERS_INSERTION_STEP_H
#define PERM_ORDERS_INSERTION_STEP_H

#include "libperm/orders/exchange.h"

/* Makes move `move` (from 0) of an element across the smaller ones. The larger elements have all
 * reached the right end, in ascending order; two reversals first take them back to the left end,
 * in descending order. */
static inline void insertion_step(uint32_t *p, unsigned n, unsigned element, unsigned move) {
    const unsigned larger = n - 1 - element;
    if (larger > 0) {
        reverse(p, 0, n - 1);
        reverse(p, larger, n - 1);
    }
    exchange(p, larger + move, larger + move + 1);
}

#endif
