/* The kernels: the inner loops of the block and column generators. Each exists once for every
 * instruction set. <perm/chunks.h> explains chunks and windows. */
#ifndef PERM_BLOCKS_KERNELS_H
#define PERM_BLOCKS_KERNELS_H

#include "libperm/blocks/by_isa.h"
#include "libperm/core/absent.h"

#include <perm/chunks.h>
#include <perm/columns.h>

/* Writes each chunk to `out` as packed rows, and visits those that are in the range. The cursor
 * must have been started on a range that is not empty. `out` has PERM_CHUNK_BYTES bytes, and is
 * aligned to 64. */
typedef perm_status perm_row_kernel(perm_chunks *chunks, uint8_t *out, perm_block_visitor visitor,
                                    void *context);
PERM_MAY_BE_ABSENT perm_row_kernel PERM_FOR_EACH_ISA(perm_rows);

enum { PERM_COLUMN_BYTES = 768 }; /* 720 rows, rounded up to whole vectors */
_Static_assert(PERM_VARYING_COLUMNS == PERM_CHUNK_WINDOW, "the window is what varies");

typedef struct perm_column_walk {
    /* pattern[k][r] is the index, in the window of the chunk's first row, of the element that row r
     * has at window position k. */
    _Alignas(64) uint8_t pattern[PERM_CHUNK_WINDOW][PERM_COLUMN_BYTES];
    uint8_t out[PERM_MAX_N][PERM_COLUMN_BYTES];
    uint8_t padding[PERM_BLOCK_PADDING];
    perm_columns block; /* points into `out` */
    perm_column_visitor visitor;
    void *context;
} perm_column_walk;

/* Writes and visits the chunks that follow the cursor's current one. walk->out must already hold
 * the current chunk. */
typedef perm_status perm_column_kernel(perm_chunks *chunks, perm_column_walk *walk);
PERM_MAY_BE_ABSENT perm_column_kernel PERM_FOR_EACH_ISA(perm_columns);

/* In the two kernels below, `from` is a row of n elements, padded to PERM_CHUNK_ROW_BYTES. */

/* Sets out[i] = from[positions[i]] for i < size. It may go on for up to PERM_BLOCK_PADDING more
 * bytes of both arrays. */
typedef void perm_pick_kernel(const uint8_t *from, unsigned n, const uint8_t *positions,
                              size_t size, uint8_t *out);
PERM_MAY_BE_ABSENT perm_pick_kernel PERM_FOR_EACH_ISA(perm_pick);

static inline perm_pick_kernel *active_pick(void) {
    static perm_pick_kernel *const kernels[] = {PERM_BY_ISA(perm_pick)};
    return kernels[perm_isa_active()];
}

/* Writes a chunk of packed rows. Row r is `from` with each element e below PERM_NAMES replaced by
 * names[r * PERM_NAMES + e]. */
enum { PERM_NAMES = 16 };
typedef void perm_rename_kernel(const uint8_t *from, unsigned n, const uint8_t *names,
                                uint8_t *out);
PERM_MAY_BE_ABSENT perm_rename_kernel PERM_FOR_EACH_ISA(perm_rename);

#endif
