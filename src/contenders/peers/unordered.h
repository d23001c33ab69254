/* Helpers for a peer whose order libperm does not know. Verification checks only that such a peer
 * visits each permutation once. */
#ifndef BENCH_PEERS_UNORDERED_H
#define BENCH_PEERS_UNORDERED_H

#include "libperm/algebra/arrays.h"
#include "libperm/generators/generator.h"

/* Adds one to a factorial-base counter, whose digit k, from 1, runs from 0 to k. Returns the digit
 * that went up. */
static inline unsigned count_up(unsigned *digits) {
    unsigned k = 1;
    while (digits[k] == k) {
        digits[k++] = 0;
    }
    digits[k]++;
    return k;
}

/* Defines the runner of such a peer. `run_levels` is always called for all n levels, on the
 * identity. */
#define BENCH_UNORDERED_PEER(id, run_levels)                                                       \
    PERM_GENERATOR(id) {                                                                           \
        (void)range;                                                                               \
        fill_identity(p, 0, job->n);                                                               \
        return run_levels(job, p, job->n, tally);                                                  \
    }

#endif
