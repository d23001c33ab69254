/* The permutation network, a case of the general scheme. The last position receives the elements in
 * descending order of where they were when the level began. Simulating that rule gives the table of
 * positions to exchange, which the source article calls T(k, i). */
#include "libperm/orders/exchange.h"
#include "libperm/orders/levels.h"

static perm_scheme_table table;

/* Also records the position in `table`. It is called only from perm_levels_derive, on an array that
 * was the identity when the level began. */
static void after_run(uint32_t *p, unsigned k, unsigned i) {
    if (i < k - 1) {
        unsigned position = 0;
        while (p[position] != k - 2 - i) {
            position++;
        }
        table.position[k][i] = (uint8_t)position;
        exchange(p, position, k - 1);
    }
}

const perm_scheme_table *perm_network_table(void) {
    perm_levels_derive();
    return &table;
}

const perm_order_rules perm_rules_network = {
    .name = "network",
    .rank = perm_levels_rank,
    .unrank = perm_levels_unrank,
    .window = PERM_WINDOW_FIRST,
    .after_run = after_run,
};
