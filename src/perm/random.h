/* Uniform random permutations. Not for cryptography. */
#ifndef PERM_RANDOM_H
#define PERM_RANDOM_H

#include <perm/status.h>

PERM_BEGIN_DECLS

/* A xoshiro256++ generator (Blackman and Vigna). Seed it before use, and give each thread its
 * own. A seed gives the same results on every platform. */
typedef struct perm_rng {
    uint64_t state[4];
} perm_rng;

/* Sets the generator's whole state from a 64-bit seed. Any seed will do, including 0. */
PERM_API void perm_rng_seed(perm_rng *rng, uint64_t seed);

/* Fills the whole state from the operating system, or returns PERM_ERR_ENTROPY. */
PERM_API perm_status perm_rng_seed_from_system(perm_rng *rng);

/* Returns the next 64 random bits. */
PERM_API uint64_t perm_rng_next(perm_rng *rng);

/* Returns an unbiased random number from 0..bound-1, or 0 if `bound` is 0. */
PERM_API uint32_t perm_rng_below(perm_rng *rng, uint32_t bound);

/* Shuffles p in place by the Fisher-Yates method: for j from n down to 2, it exchanges the j-th
 * value with one drawn from the first j. p may hold any values, and n is at most UINT32_MAX. */
PERM_API perm_status perm_shuffle(perm_rng *rng, uint32_t *p, size_t n);

/* Fills p with 0..n-1 and shuffles it. */
PERM_API perm_status perm_random(perm_rng *rng, uint32_t *p, size_t n);

/* A source of random numbers of your own. It must return a uniform draw from 0..bound-1. */
typedef uint32_t (*perm_draw)(void *context, uint32_t bound);

/* As perm_shuffle, but with your own source, which is called with the bounds n, n-1, ..., 2. A draw
 * that is out of range gives PERM_ERR_ARGUMENT, and leaves p partly shuffled. */
PERM_API perm_status perm_shuffle_with(perm_draw draw, void *context, uint32_t *p, size_t n);

PERM_END_DECLS
#endif
