#ifndef PERM_ORDERS_INSERTION_STEP_H
#define PERM_ORDERS_INSERTION_STEP_H

#include "libperm/orders/exchange.h"

/* Makes move `move` (from 0) of an element across the smaller ones. The larger elements have all
 * reached the right end, and first walk back to the left, the greatest first. Reversals would do
 * that too, but they pass through rows of far ranks, which a slice would take for progress. */
static inline void insertion_step(uint32_t *p, unsigned n, unsigned element, unsigned move) {
    const unsigned larger = n - 1 - element;
    for (unsigned home = 0; home < larger; home++) {
        for (unsigned at = n - 1; at > home; at--) {
            exchange(p, at - 1, at);
        }
    }
    exchange(p, larger + move, larger + move + 1);
}

#endif
