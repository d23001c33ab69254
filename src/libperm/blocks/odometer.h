/* Advances the counter `run` of a perm_chunks cursor, whose digit k is called level k. The caller
 * applies the resulting step to the first row, because the kernels keep that row in a register. */
#ifndef PERM_BLOCKS_ODOMETER_H
#define PERM_BLOCKS_ODOMETER_H

#include <perm/chunks.h>

/* Returns the index in chunks->steps of the step that level k takes after that run. Level k has
 * k - 1 steps, and the levels are stored one after another. */
static inline size_t step_index(unsigned k, unsigned run) {
    return (size_t)(k - 1) * (k - 2) / 2 + run;
}

/* Carries upwards from level k: resets each level that is at its last run, and returns the first
 * level that is not. */
static inline unsigned carry(uint8_t *run, unsigned k) {
    while (run[k] == k - 1) {
        run[k++] = 0;
    }
    return k;
}

/* Advances the counter, and returns the step to the next chunk, which must exist. The levels below
 * k are taken to have finished their last run. */
static inline const perm_chunk_step *next_step(perm_chunks *chunks, unsigned k) {
    k = carry(chunks->run, k);
    return &chunks->steps[step_index(k, chunks->run[k]++)];
}

/* As perm_chunks_start, but does not fill chunks->positions, which the column kernels do not
 * need. */
perm_status perm_chunks_seek(perm_chunks *chunks, perm_order order, unsigned n, perm_range range);

#endif
