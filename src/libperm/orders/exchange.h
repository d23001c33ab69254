#ifndef PERM_ORDERS_EXCHANGE_H
#define PERM_ORDERS_EXCHANGE_H

#include <perm/status.h>

/* A hook with which perm-count counts the exchanges. In every other build it does nothing. */
#ifndef PERM_ON_EXCHANGE
#define PERM_ON_EXCHANGE() ((void)0)
#endif

static inline void exchange(uint32_t *p, size_t i, size_t j) {
    PERM_ON_EXCHANGE();
    uint32_t held = p[i];
    p[i] = p[j];
    p[j] = held;
}

/* Reverses p[first..last], both ends included. */
static inline void reverse(uint32_t *p, size_t first, size_t last) {
    for (; first < last; first++, last--) {
        exchange(p, first, last);
    }
}

#endif
