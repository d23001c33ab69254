#ifndef PERM_ORDERS_INSERTION_STEP_H
#define PERM_ORDERS_INSERTION_STEP_H

#include "libperm/orders/exchange.h"

/* Makes an element's move number `move`, from 0, across the smaller elements. The larger elements
 * have all reached the right end, so they first walk back to the left, the greatest first. */
static inline void insertion_step(uint32_t *p, unsigned n, unsigned element, unsigned move) {
    const unsigned larger = n - 1 - element;
    for (unsigned home = 0; home < larger; home++) {
        for (unsigned position = n - 1; position > home; position--) {
            exchange(p, position - 1, position);
        }
    }
    exchange(p, larger + move, larger + move + 1);
}

#endif
