/* Blocks and columns in Dénes's order. Within a chunk of 720 rows, the six smallest elements go
 * through their own order for n = 6, while the other elements stay where they are. So each row is
 * the chunk's first row, with those six elements renamed by one row of that small table. */
#include "libperm/blocks/delivery.h"
#include "libperm/blocks/kernels.h"
#include "libperm/blocks/odometer.h"
#include "libperm/generators/places.h"

#include <string.h>

enum { SIX = PERM_CHUNK_WINDOW, ROWS = PERM_CHUNK_ROWS };

static perm_rename_kernel *const kernels[] = {PERM_BY_ISA(perm_rename)};

/* Expands each row of the table for n = 6 into a renaming of all elements below PERM_NAMES. */
static void fill_names(const uint8_t *list, uint8_t *names) {
    for (size_t row = 0; row < ROWS; row++, names += PERM_NAMES) {
        for (size_t element = 0; element < PERM_NAMES; element++) {
            names[element] = (uint8_t)element;
        }
        memcpy(names, list + row * SIX, SIX);
    }
}

/* Writes the columns of the chunk whose first row is `first`. A column depends only on its first
 * element, so it is skipped if that is the same as in `before`, the previous chunk's first row. */
static void write_columns(const uint8_t *first, const uint8_t *before, unsigned n,
                          const uint8_t *list, uint8_t *out) {
    for (unsigned j = 0; j < n; j++, out += ROWS) {
        if (first[j] != before[j] && first[j] < SIX) {
            memcpy(out, list + (size_t)first[j] * ROWS, ROWS);
        } else if (first[j] != before[j]) {
            memset(out, first[j], ROWS);
        }
    }
}

/* Changes one chunk's first row into the next chunk's. Reversing the six smallest elements gives
 * the chunk's last row, from which the textbook step continues. */
static void next_chunk(places *state, uint8_t *copy) {
    for (unsigned low = 0; low < SIX / 2; low++) {
        exchange_elements(state, low, SIX - 1 - low);
    }
    const unsigned k = carry(copy, SIX + 1);
    denes_next_copy(state, k, copy[k]++);
}

perm_status perm_deliver_denes(perm_delivery *delivery) {
    const unsigned n = delivery->n;
    _Alignas(64) uint8_t list[SIX * ROWS], names[PERM_NAMES * ROWS];
    perm_short_table(PERM_DENES, SIX, delivery->layout, list);
    if (delivery->layout == PERM_IN_ROWS) {
        fill_names(list, names);
    }
    pad(delivery->out, (size_t)ROWS * n);

    size_t begin = (size_t)(delivery->left.first % ROWS);
    uint32_t p[PERM_MAX_N] = {0};
    perm_unrank(PERM_DENES, n, delivery->left.first - begin, p);
    places state;
    find_places(&state, p, n);
    uint8_t copy[PERM_MAX_N + 1] = {0}; /* the current copy at each level */
    uint64_t chunk = delivery->left.first / ROWS;
    for (unsigned k = SIX + 1; k <= n; chunk /= k++) {
        copy[k] = (uint8_t)(chunk % k);
    }

    perm_rename_kernel *const rename_rows = kernels[perm_isa_active()];
    uint8_t first[PERM_CHUNK_ROW_BYTES], before[PERM_CHUNK_ROW_BYTES];
    memset(first, PERM_MAX_N, sizeof first); /* not an element, so every column gets written */
    for (;; begin = 0) {
        memcpy(before, first, sizeof before);
        for (unsigned j = 0; j < PERM_MAX_N; j++) {
            first[j] = (uint8_t)p[j];
        }
        if (delivery->layout == PERM_IN_ROWS) {
            rename_rows(first, n, names, delivery->out);
        } else {
            write_columns(first, before, n, list, delivery->out);
        }
        if (hand_over(delivery, begin, ROWS)) {
            return PERM_STOPPED;
        }
        if (delivery->left.count == 0) {
            return PERM_OK;
        }
        next_chunk(&state, copy);
    }
}
