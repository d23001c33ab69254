/* Helpers for denes and plain, whose steps are defined on elements rather than on positions. To
 * find an element quickly, they keep the inverse permutation, `place`, beside p. */
#ifndef PERM_GENERATORS_PLACES_H
#define PERM_GENERATORS_PLACES_H

#include "libperm/orders/exchange.h"

#include <perm/order.h>

typedef struct places {
    uint32_t *p;
    unsigned place[PERM_MAX_N];
    int heading[PERM_MAX_N]; /* for plain: each element's direction, -1 or 1 */
} places;

static inline void find_places(places *state, uint32_t *p, unsigned n) {
    *state = (places){0};
    state->p = p;
    for (unsigned j = 0; j < n; j++) {
        state->place[p[j]] = j;
    }
    /* An element that starts a sweep is at one end of the smaller ones, and faces the other end. */
    for (unsigned element = 0; element < n; element++) {
        state->heading[element] = state->place[element] > state->place[0] ? -1 : 1;
    }
}

static inline void exchange_elements(places *state, unsigned a, unsigned b) {
    unsigned place_a = state->place[a], place_b = state->place[b];
    exchange(state->p, place_a, place_b);
    state->place[a] = place_b;
    state->place[b] = place_a;
}

/* The step of Dénes's order at level k, from the last row of copy `copy` to the first row of the
 * next copy. The smaller elements go back to ascending order, and element k - 1 moves left past one
 * more of them. */
static inline void denes_next_copy(places *state, unsigned k, unsigned copy) {
    for (unsigned low = 0, high = k - 2; low < high; low++, high--) {
        exchange_elements(state, low, high);
    }
    exchange_elements(state, k - 1, k - 2 - copy);
}

/* The step of plain changes: exchanges the element with the neighbour that it faces. */
static inline void plain_move(places *state, unsigned element) {
    int neighbour = (int)state->place[element] + state->heading[element];
    exchange_elements(state, element, state->p[neighbour]);
}

#endif
