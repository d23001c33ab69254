/* Steps a perm_chunks cursor, and leaves it to the caller to apply the step to the first row: the
 * kernels keep that row in a register. */
#ifndef PERM_BLOCKS_ODOMETER_H
#define PERM_BLOCKS_ODOMETER_H

#include <perm/chunks.h>

/* Level k has k - 1 steps, and the levels are stored one after another. */
static inline size_t step_index(unsigned k, unsigned run) {
    return (size_t)(k - 1) * (k - 2) / 2 + run;
}

/* Starts anew the levels from k on that are in their last run, and gives the first that is not. */
static inline unsigned carry(uint8_t *run, unsigned k) {
    while (run[k] == k - 1) {
        run[k++] = 0;
    }
    return k;
}

/* The step to the next chunk, which must exist. The levels below k have ended their last run. */
static inline const perm_chunk_step *next_step(perm_chunks *chunks, unsigned k) {
    k = carry(chunks->run, k);
    return &chunks->steps[step_index(k, chunks->run[k]++)];
}

/* perm_chunks_start, but for the table of positions, which only whole rows need. */
perm_status perm_chunks_seek(perm_chunks *chunks, perm_order order, unsigned n, perm_range range);

#endif
