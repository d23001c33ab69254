/* The SIMD kernel of perm_visit_columns, written with the operations of vector.h.
 *
 * A varying column is a fixed pattern of indices into the window of the chunk's first row, so each
 * vector of it takes one shuffle and one store. A constant column is written only when its element
 * changes. */
#include "libperm/blocks/kernels.h"
#include "libperm/blocks/odometer.h"

KERNEL_PART void fill_column(vector element, uint8_t *out) {
#pragma GCC unroll 45
    for (size_t offset = 0; offset < PERM_CHUNK_ROWS; offset += sizeof(vector)) {
        memcpy(out + offset, &element, sizeof element);
    }
}

KERNEL_PART void write_window(row window, const uint8_t *pattern, uint8_t *out) {
#pragma GCC unroll 1
    for (size_t k = 0; k < PERM_CHUNK_WINDOW; k++) {
#pragma GCC unroll 45
        for (size_t offset = 0; offset < PERM_CHUNK_ROWS; offset += sizeof(vector)) {
            translate_vector(false, window, pattern + offset, out + offset);
        }
        pattern += PERM_COLUMN_BYTES;
        out += PERM_COLUMN_BYTES;
    }
}

/* Sets moved[step] to a bit mask of the positions outside the window that the step changes. */
KERNEL_PART void find_moved(const perm_chunks *chunks, uint32_t *moved) {
    const uint32_t window = ((1U << PERM_CHUNK_WINDOW) - 1) << chunks->window_start;
    for (size_t step = 0; step < step_index(chunks->n + 1, 0); step++) {
        for (unsigned j = 0; j < chunks->n; j++) {
            moved[step] |= (uint32_t)(chunks->steps[step].forward[j] != j) << j & ~window;
        }
    }
}

TARGET perm_status FOR_ISA(perm_columns)(perm_chunks *chunks, perm_column_walk *walk) {
    uint32_t moved[PERM_CHUNK_STEPS] = {0};
    find_moved(chunks, moved);
    uint8_t window_positions[16];
    for (unsigned k = 0; k < sizeof window_positions; k++) {
        window_positions[k] = (uint8_t)(chunks->window_start + k % PERM_CHUNK_WINDOW);
    }
    row first = load_row(chunks->first_row);
    for (uint64_t remaining = chunks->remaining; remaining > 0;) {
        const perm_chunk_step *step = next_step(chunks, PERM_CHUNK_WINDOW + 1);
        first = compose(true, first, load_row(step->forward));
        const vector window = look_up(true, first, broadcast(window_positions));
        write_window((row){window, window}, (const uint8_t *)walk->pattern,
                     (uint8_t *)walk->out + (size_t)chunks->window_start * PERM_COLUMN_BYTES);
        for (uint32_t changed = moved[step - chunks->steps]; changed; changed &= changed - 1) {
            const int j = __builtin_ctz(changed);
            fill_column(look_up(true, first, splat((char)j)), walk->out[j]);
        }
        walk->block.count = remaining < PERM_CHUNK_ROWS ? (size_t)remaining : PERM_CHUNK_ROWS;
        remaining -= walk->block.count;
        if (walk->visitor(&walk->block, walk->context)) {
            return PERM_STOPPED;
        }
    }
    return PERM_OK;
}
