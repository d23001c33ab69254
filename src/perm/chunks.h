/* The cursor that <perm/unrolled.h> and the block generators use to walk through an order. It is
 * public only because inline code needs its layout: call one of the perm_visit functions instead.
 *
 * Think of an order as a table with one permutation in each row. A chunk is 6! = 720 consecutive
 * rows, starting at a rank that is a multiple of 720 (or all n! rows, for n < 6). Within a chunk
 * only six adjacent positions change, which are called the window. They change in the same pattern
 * in every chunk, so one table of positions gives all of a chunk's rows from its first row. */
#ifndef PERM_CHUNKS_H
#define PERM_CHUNKS_H

#include <perm/range.h>

PERM_BEGIN_DECLS

#define PERM_CHUNK_WINDOW 6
#define PERM_CHUNK_ROWS 720
#define PERM_CHUNK_ROW_BYTES 32 /* one row, padded to two vectors */
#define PERM_CHUNK_BYTES 14464  /* PERM_CHUNK_ROWS * PERM_MAX_N, and room for whole vectors */
#define PERM_CHUNK_STEPS (PERM_MAX_N * (PERM_MAX_N - 1) / 2)

/* The rearrangement that turns one chunk's first row into the next chunk's first row:
 * next[j] = row[forward[j]]. */
typedef struct perm_chunk_step {
    uint8_t forward[PERM_CHUNK_ROW_BYTES];
    uint8_t backward[PERM_CHUNK_ROW_BYTES]; /* its inverse */
} perm_chunk_step;

typedef struct perm_chunks {
    /* Element j of row r is first_row[positions[r * n + j]]. */
    uint8_t positions[PERM_CHUNK_BYTES] __attribute__((aligned(64)));
    /* Which step leads to the next chunk depends on which digit of `run` goes up, and from what
     * value. There is one step for each such pair. */
    perm_chunk_step steps[PERM_CHUNK_STEPS];
    uint8_t first_row[PERM_CHUNK_ROW_BYTES];
    /* The chunk's number as a mixed-radix counter: run[k] is from 0 to k - 1, for k from 7 to n. */
    uint8_t run[PERM_MAX_N + 1];
    unsigned n;
    unsigned window_start;
    unsigned rows;      /* the number of rows in a whole chunk */
    unsigned begin;     /* this chunk's first row that is in the range */
    unsigned end;       /* one past its last such row; equal to `begin` if the range is empty */
    uint64_t remaining; /* the number of rows in the range after this chunk */
} perm_chunks;

/* Sets up the cursor at the chunk that holds range.first. The orders denes, plain and insertion
 * have no window, and give PERM_ERR_UNSUPPORTED. */
PERM_API perm_status perm_chunks_start(perm_chunks *chunks, perm_order order, unsigned n,
                                       perm_range range);

/* Moves to the next chunk, or returns false at the end of the range. */
PERM_API bool perm_chunks_next(perm_chunks *chunks);

PERM_END_DECLS
#endif
