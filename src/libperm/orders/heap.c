/* Heap's order: each level makes one exchange between two runs of the level below. */
#include "libperm/orders/exchange.h"
#include "libperm/orders/levels.h"

static void after_run(uint32_t *p, unsigned k, unsigned i) {
    if (i < k - 1) {
        exchange(p, perm_heap_position(k, i), k - 1);
    }
}

const perm_order_rules perm_rules_heap = {
    .name = "heap",
    .rank = perm_levels_rank,
    .unrank = perm_levels_unrank,
    .window = PERM_WINDOW_FIRST,
    .after_run = after_run,
};
