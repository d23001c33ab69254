#include "libperm/algebra/arrays.h"
#include "libperm/orders/exchange.h"

#include <perm/prefixes.h>

/* Tries each element of the sorted p[placed..n) at position `placed`, and finally restores their
 * order. Exchanging the element just tried for the next larger one keeps the others sorted, so this
 * needs no linked list, as Knuth's Algorithm X does. Returns false if the visitor ended the
 * walk. */
static bool extend(uint32_t *p, unsigned placed, unsigned n, perm_prefix_visitor visitor,
                   void *context) {
    for (unsigned next = placed; next < n; next++) {
        exchange(p, placed, next);
        const perm_prefix_choice choice = visitor(p, placed + 1, n, context);
        if (choice == PERM_PREFIX_STOP || (choice == PERM_PREFIX_GO_ON && placed + 1 < n &&
                                           !extend(p, placed + 1, n, visitor, context))) {
            return false;
        }
    }
    for (unsigned j = placed + 1; j < n; j++) { /* the largest goes back to the end */
        exchange(p, j - 1, j);
    }
    return true;
}

perm_status perm_visit_prefixes(unsigned n, perm_prefix_visitor visitor, void *context) {
    if (!visitor) {
        return PERM_ERR_ARGUMENT;
    }
    if (n > PERM_MAX_N) {
        return PERM_ERR_SIZE;
    }
    uint32_t p[PERM_MAX_N];
    fill_identity(p, 0, PERM_MAX_N);
    const bool completed =
        n ? extend(p, 0, n, visitor, context) : visitor(p, 0, 0, context) != PERM_PREFIX_STOP;
    return completed ? PERM_OK : PERM_STOPPED;
}
