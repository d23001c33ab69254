/* The cursor of <perm/chunks.h>. Its tables are built by the textbook generators and by unranking,
 * so that no order has to be implemented a second time. */
#include "libperm/blocks/odometer.h"
#include "libperm/blocks/table.h"
#include "libperm/orders/rules.h"

#include <string.h>

/* Finds the rearrangement between two rows, so that to[j] = from[out[j]]. */
static void positions_between(const uint32_t *from, const uint32_t *to, unsigned n, uint8_t *out) {
    uint8_t place[PERM_MAX_N] = {0};
    for (unsigned j = 0; j < n; j++) {
        place[from[j]] = (uint8_t)j;
    }
    for (unsigned j = 0; j < n; j++) {
        out[j] = place[to[j]];
    }
}

static unsigned window_of(unsigned n) {
    return n < PERM_CHUNK_WINDOW ? n : PERM_CHUNK_WINDOW;
}

/* Fills chunks->positions. The window goes through the same pattern as the whole order does for n
 * equal to the window's size. */
static void fill_positions(perm_chunks *chunks, perm_order order) {
    const unsigned window = window_of(chunks->n);
    uint8_t list[PERM_CHUNK_ROWS * PERM_CHUNK_WINDOW], place[PERM_CHUNK_WINDOW] = {0};
    perm_short_table(order, window, PERM_IN_ROWS, list);
    const size_t n = chunks->n, start = chunks->window_start, rows = chunks->rows;
    for (size_t k = 0; k < window; k++) {
        place[list[k]] = (uint8_t)(start + k);
    }
    uint8_t unmoved[PERM_MAX_N];
    for (size_t j = 0; j < PERM_MAX_N; j++) {
        unmoved[j] = (uint8_t)(j < n ? j : 0);
    }
    for (size_t row = 0; row < rows; row++) {
        uint8_t *const out = chunks->positions + row * n;
        memcpy(out, unmoved, sizeof unmoved); /* the next row overwrites the excess */
        for (size_t k = 0; k < window; k++) {
            out[start + k] = place[list[row * window + k]];
        }
    }
}

/* Sets the counter chunks->run for `first_rank`, and fills chunks->steps. Each step is found by
 * unranking the first rows of two neighbouring chunks that it connects. */
static void fill_steps(perm_chunks *chunks, perm_order order, uint64_t first_rank) {
    uint64_t run_length = PERM_CHUNK_ROWS;
    for (unsigned k = PERM_CHUNK_WINDOW + 1; k <= chunks->n; run_length *= k++) {
        chunks->run[k] = (uint8_t)(first_rank / run_length % k);
        for (unsigned run = 0; run < k - 1; run++) {
            uint32_t from[PERM_MAX_N], to[PERM_MAX_N];
            uint64_t boundary = (run + 1) * run_length;
            perm_unrank(order, chunks->n, boundary - PERM_CHUNK_ROWS, from);
            perm_unrank(order, chunks->n, boundary, to);
            perm_chunk_step *step = &chunks->steps[step_index(k, run)];
            positions_between(from, to, chunks->n, step->forward);
            positions_between(to, from, chunks->n, step->backward);
        }
    }
}

/* Gives the current chunk its share of the remaining rows, from row `begin` on. */
static void take_rows(perm_chunks *chunks, unsigned begin) {
    unsigned room = chunks->rows - begin;
    unsigned taken = chunks->remaining < room ? (unsigned)chunks->remaining : room;
    chunks->begin = begin;
    chunks->end = begin + taken;
    chunks->remaining -= taken;
}

perm_status perm_chunks_seek(perm_chunks *chunks, perm_order order, unsigned n, perm_range range) {
    perm_status status =
        chunks && perm_order_name(order) ? perm_range_check(n, range) : PERM_ERR_ARGUMENT;
    if (status != PERM_OK) {
        return status;
    }
    if (perm_rules_of(order)->window == PERM_NO_WINDOW) {
        return PERM_ERR_UNSUPPORTED;
    }
    memset(chunks, 0, sizeof *chunks);
    if (range.count == 0) {
        return PERM_OK;
    }
    const unsigned window = window_of(n);
    chunks->n = n;
    chunks->window_start = perm_rules_of(order)->window == PERM_WINDOW_LAST ? n - window : 0;
    chunks->rows = (unsigned)perm_factorial(window);
    chunks->remaining = range.count;
    take_rows(chunks, (unsigned)(range.first % chunks->rows));

    uint32_t first[PERM_MAX_N];
    perm_unrank(order, n, range.first - chunks->begin, first);
    for (unsigned j = 0; j < n; j++) {
        chunks->first_row[j] = (uint8_t)first[j];
    }
    fill_steps(chunks, order, range.first);
    return PERM_OK;
}

perm_status perm_chunks_start(perm_chunks *chunks, perm_order order, unsigned n, perm_range range) {
    const perm_status status = perm_chunks_seek(chunks, order, n, range);
    if (status == PERM_OK && range.count > 0) {
        fill_positions(chunks, order);
    }
    return status;
}

bool perm_chunks_next(perm_chunks *chunks) {
    if (chunks->remaining == 0) {
        return false;
    }
    const uint8_t *step = next_step(chunks, PERM_CHUNK_WINDOW + 1)->forward;
    uint8_t before[PERM_CHUNK_ROW_BYTES];
    memcpy(before, chunks->first_row, sizeof before);
    for (unsigned j = 0, n = chunks->n; j < n; j++) {
        chunks->first_row[j] = before[step[j]];
    }
    take_rows(chunks, 0);
    return true;
}
