/* Blocks and columns in the orders plain and insertion. For each permutation of the n - 2 smaller
 * elements, the two greatest sweep through it in n(n - 1) rows. Those rows follow a fixed table of
 * positions. There are two tables, for permutations of even and of odd rank. */
#include "libperm/blocks/delivery.h"
#include "libperm/blocks/kernels.h"

#include <perm/generate.h>

enum { TABLE_BYTES = (PERM_MAX_N * PERM_MAX_N * (PERM_MAX_N - 1) / 64 + 2) * 64 };

typedef struct sweeps {
    _Alignas(64) uint8_t positions[2][TABLE_BYTES];
    uint8_t row[PERM_CHUNK_ROW_BYTES]; /* the n - 2 smaller elements, and then the two greatest */
    size_t rows, begin, parity;
    perm_pick_kernel *pick;
    perm_delivery *delivery;
} sweeps;

static void fill_positions(sweeps *state, size_t parity) {
    const perm_delivery *delivery = state->delivery;
    const unsigned n = delivery->n;
    uint32_t others[PERM_MAX_N];
    perm_unrank(delivery->order, n - 2, parity, others);
    uint8_t place[PERM_CHUNK_ROW_BYTES] = {0};
    for (unsigned j = 0; j < n - 2; j++) {
        place[others[j]] = (uint8_t)j;
    }
    place[n - 2] = (uint8_t)(n - 2);
    place[n - 1] = (uint8_t)(n - 1);
    uint8_t *const table = state->positions[parity];
    perm_table(delivery->order, n, (perm_range){parity * state->rows, state->rows},
               delivery->layout, table);
    pad(table, state->rows * n);
    state->pick(place, n, table, state->rows * n, table);
}

/* A perm_visitor for the smaller elements: writes and visits the n(n - 1) rows of one sweep. */
static int sweep_through(const uint32_t *others, unsigned count, void *context) {
    sweeps *state = context;
    for (unsigned j = 0; j < count; j++) {
        state->row[j] = (uint8_t)others[j];
    }
    const unsigned n = count + 2;
    const size_t begin = state->begin;
    state->pick(state->row, n, state->positions[state->parity], state->rows * n,
                state->delivery->out);
    state->begin = 0;
    state->parity ^= 1;
    return hand_over(state->delivery, begin, state->rows);
}

perm_status perm_deliver_sweeps(perm_delivery *delivery) {
    const unsigned n = delivery->n;
    const size_t rows = (size_t)n * (n - 1);
    const uint64_t first = delivery->left.first / rows;
    const uint64_t last = (delivery->left.first + delivery->left.count - 1) / rows;
    sweeps state; /* not zeroed, which would cost more than the rows of a short call */
    for (unsigned j = 0; j < PERM_CHUNK_ROW_BYTES; j++) {
        state.row[j] = (uint8_t)j;
    }
    state.rows = rows;
    state.begin = (size_t)(delivery->left.first % rows);
    state.parity = (size_t)(first % 2);
    state.pick = active_pick();
    state.delivery = delivery;
    fill_positions(&state, 0);
    fill_positions(&state, 1);
    pad(delivery->out, rows * n);
    return perm_visit(delivery->order, n - 2, (perm_range){first, last - first + 1}, sweep_through,
                      &state);
}
