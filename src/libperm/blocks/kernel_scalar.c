/* The portable kernels, which have no byte shuffle. Instead they look up three bytes at once: three
 * indices into the window make one number below 6^3, and each chunk gets a table from that number
 * to the three elements. */
#include "libperm/blocks/kernels.h"

#include <string.h>

enum {
    WINDOW = PERM_CHUNK_WINDOW,
    TRIPLES = WINDOW * WINDOW * WINDOW,
    SIXES_IN_COLUMN = PERM_CHUNK_ROWS / 6,
    REST_BYTES = 16
};
_Static_assert(PERM_MAX_N - WINDOW <= REST_BYTES, "one copy must cover a row's constant part");

/* Six indices into the window, encoded as two numbers below 6^3. */
typedef struct six_places {
    uint8_t triple[2];
} six_places;

static six_places number_places(const uint8_t *places, size_t window_start) {
    six_places six = {{0}};
    for (size_t i = 0; i < 6; i++) {
        six.triple[i / 3] = (uint8_t)(six.triple[i / 3] * WINDOW + places[i] - window_start);
    }
    return six;
}

/* Fills the table of all triples of the window's elements. The first element of a triple is its
 * lowest byte. */
static void fill_triples(const uint8_t *window, uint32_t *restrict triples) {
    uint32_t pairs[WINDOW * WINDOW];
    for (size_t second = 0; second < WINDOW; second++) {
        for (size_t third = 0; third < WINDOW; third++) {
            pairs[second * WINDOW + third] = (uint32_t)(window[second] << 8 | window[third] << 16);
        }
    }
    for (size_t first = 0; first < WINDOW; first++) {
        for (size_t pair = 0; pair < (size_t)WINDOW * WINDOW; pair++) {
            *triples++ = window[first] | pairs[pair];
        }
    }
}

/* Writes the six elements that `six` selects, followed by two zero bytes. */
static inline void write_six(uint8_t *out, const uint32_t *triples, const six_places *six) {
    uint64_t word = triples[six->triple[0]] | (uint64_t)triples[six->triple[1]] << 24;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    memcpy(out, &word, sizeof word);
}

/* Writes each row's window, followed by `rest`, the constant elements up to the next window. `out`
 * points at the first row's window. Each copy may write too much, which the next one overwrites. */
static inline __attribute__((always_inline)) void
write_rows(uint8_t *out, size_t n, const uint32_t *triples, const six_places *row,
           const six_places *end, const uint8_t *rest, size_t rest_bytes) {
#pragma GCC unroll 8
    for (; row < end; row++, out += n) {
        write_six(out, triples, row);
        memcpy(out + WINDOW, rest, rest_bytes);
    }
}

perm_status perm_rows_scalar(perm_chunks *chunks, uint8_t *out, perm_block_visitor visitor,
                             void *context) {
    const size_t n = chunks->n, start = chunks->window_start;
    six_places windows[PERM_CHUNK_ROWS];
    for (size_t row = 0; row < chunks->rows; row++) {
        windows[row] = number_places(chunks->positions + row * n + start, start);
    }
    do {
        uint32_t triples[TRIPLES];
        fill_triples(chunks->first_row + start, triples);
        /* The window is at one end of the row, so in packed rows the constant elements form one
         * stretch between two windows. */
        uint8_t rest[REST_BYTES];
        memcpy(rest, chunks->first_row + (start ? 0 : WINDOW), sizeof rest);
        memcpy(out, rest, sizeof rest);
        const six_places *const begin = windows + chunks->begin, *const end = windows + chunks->end;
        if (n - WINDOW <= REST_BYTES / 2) {
            write_rows(out + start, n, triples, begin, end, rest, REST_BYTES / 2);
        } else {
            write_rows(out + start, n, triples, begin, end, rest, REST_BYTES);
        }
        if (visitor(out, chunks->end - chunks->begin, chunks->n, context)) {
            return PERM_STOPPED;
        }
    } while (perm_chunks_next(chunks));
    return PERM_OK;
}

perm_status perm_columns_scalar(perm_chunks *chunks, perm_column_walk *walk) {
    const size_t start = chunks->window_start;
    six_places pattern[WINDOW][SIXES_IN_COLUMN];
    for (size_t k = 0; k < WINDOW; k++) {
        for (size_t i = 0; i < SIXES_IN_COLUMN; i++) {
            pattern[k][i] = number_places(walk->pattern[k] + 6 * i, 0);
        }
    }
    while (perm_chunks_next(chunks)) {
        uint32_t triples[TRIPLES];
        fill_triples(chunks->first_row + start, triples);
        for (size_t k = 0; k < WINDOW; k++) {
#pragma GCC unroll 8
            for (size_t i = 0; i < SIXES_IN_COLUMN; i++) {
                write_six(walk->out[start + k] + 6 * i, triples, &pattern[k][i]);
            }
        }
        /* Rewrite the constant columns whose element has changed. The window's columns already
         * start with the right element, so this skips them. */
        for (size_t j = 0; j < chunks->n; j++) {
            if (walk->out[j][0] != chunks->first_row[j]) {
                memset(walk->out[j], chunks->first_row[j], PERM_CHUNK_ROWS);
            }
        }
        walk->block.count = chunks->end;
        if (walk->visitor(&walk->block, walk->context)) {
            return PERM_STOPPED;
        }
    }
    return PERM_OK;
}

void perm_pick_scalar(const uint8_t *from, unsigned n, const uint8_t *positions, size_t size,
                      uint8_t *out) {
    (void)n;
    for (size_t i = 0; i < size; i++) {
        out[i] = from[positions[i]];
    }
}

void perm_rename_scalar(const uint8_t *from, unsigned n, const uint8_t *names, uint8_t *out) {
    for (size_t j = 0; j < n; j++) {
        const uint8_t element = from[j];
        for (size_t row = 0; row < PERM_CHUNK_ROWS; row++) {
            out[row * n + j] = element < PERM_NAMES ? names[row * PERM_NAMES + element] : element;
        }
    }
}
