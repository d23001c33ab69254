/* Rank and unrank for the orders that fill the last position first, such as heap and swap.
 *
 * These orders are recursions. Level k calls level k - 1 on the first k - 1 positions k times, and
 * each such call is a "run". The exchanges between the runs depend only on positions, never on the
 * elements. So one table for each order says where everything is at the start of each run, and rank
 * and unrank need O(k) steps at level k. */
#ifndef PERM_ORDERS_LEVELS_H
#define PERM_ORDERS_LEVELS_H

#include "libperm/orders/rules.h"

/* The function f of Juvan's general scheme, as a table: after run i (from 0), level k exchanges
 * positions position[k][i] and k - 1. */
typedef struct perm_scheme_table {
    uint8_t position[PERM_MAX_N + 1][PERM_MAX_N];
} perm_scheme_table;

static inline unsigned perm_heap_position(unsigned k, unsigned i) {
    return k % 2 == 0 ? i : 0;
}

const perm_scheme_table *perm_network_table(void);

/* Derives the tables of all orders that declare `after_run`, once. */
void perm_levels_derive(void);

uint64_t perm_levels_rank(perm_order order, const uint32_t *p, unsigned n);
void perm_levels_unrank(perm_order order, unsigned n, uint64_t rank, uint32_t *p);

/* Sets p to the array as it is on entry to level `level`, in the call that visits `rank`. Level 1
 * gives the permutation of that rank. */
void perm_levels_descend(perm_order order, unsigned n, uint64_t rank, unsigned level, uint32_t *p);

/* Rearranges p as one complete call of level `level` would, without visiting anything. */
void perm_levels_skip(perm_order order, unsigned level, uint32_t *p);

#endif
