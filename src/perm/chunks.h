/* The cursor under <perm/unrolled.h> and the block kernels. It is public only because inline code
 * needs its layout: call one of the perm_visit functions instead.
 *
 * A chunk is an aligned run of 6! rows (n! for n < 6). Only a window of six positions changes in
 * it, and always in the same way, so each row is one fixed table of positions applied to the
 * chunk's first row. */
#ifndef PERM_CHUNKS_H
#define PERM_CHUNKS_H

#include <perm/range.h>

PERM_BEGIN_DECLS

#define PERM_CHUNK_WINDOW 6
#define PERM_CHUNK_ROWS 720
#define PERM_CHUNK_ROW_BYTES 32 /* one row, padded to two vectors */
#define PERM_CHUNK_BYTES 14464  /* PERM_CHUNK_ROWS * PERM_MAX_N, and room for whole vectors */
#define PERM_CHUNK_STEPS (PERM_MAX_N * (PERM_MAX_N - 1) / 2)

/* From one chunk's first row to the next one's: next[j] = row[forward[j]]. */
typedef struct perm_chunk_step {
    uint8_t forward[PERM_CHUNK_ROW_BYTES];
    uint8_t backward[PERM_CHUNK_ROW_BYTES]; /* its inverse */
} perm_chunk_step;

typedef struct perm_chunks {
    /* Element j of row r is first_row[positions[r * n + j]]. */
    uint8_t positions[PERM_CHUNK_BYTES] __attribute__((aligned(64)));
    perm_chunk_step steps[PERM_CHUNK_STEPS]; /* one for each level and run */
    uint8_t first_row[PERM_CHUNK_ROW_BYTES];
    uint8_t run[PERM_MAX_N + 1]; /* the odometer: which run each level above the window is in */
    unsigned n;
    unsigned window_start;
    unsigned rows;      /* in a whole chunk */
    unsigned begin;     /* the range holds this chunk's rows begin .. end - 1, */
    unsigned end;       /* none if the range is empty, */
    uint64_t remaining; /* and this many after them */
} perm_chunks;

/* Moves to the chunk that holds range.first. denes, plain and insertion give
 * PERM_ERR_UNSUPPORTED. */
PERM_API perm_status perm_chunks_start(perm_chunks *chunks, perm_order order, unsigned n,
                                       perm_range range);

/* Moves to the next chunk, or returns false at the end of the range. */
PERM_API bool perm_chunks_next(perm_chunks *chunks);

PERM_END_DECLS
#endif
