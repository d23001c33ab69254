/* Arrangements of k out of n values, which may repeat, in lexicographic order. Each distinct
 * arrangement counts once, so k = n gives the permutations of a multiset.
 *
 * p holds all n values: the arrangement is p[0..k-1], and the rest follow in ascending order. An
 * ascending p is therefore the first arrangement. Nothing here allocates. */
#ifndef PERM_ARRANGEMENTS_H
#define PERM_ARRANGEMENTS_H

#include <perm/status.h>

PERM_BEGIN_DECLS

/* The largest k for counting and unranking. */
#define PERM_MAX_TAKEN 256

/* Steps to the next arrangement, for any k <= n. After the last it returns false and leaves p as
 * it is. */
PERM_API bool perm_next_arrangement(uint32_t *p, size_t n, size_t k);

/* These two need an ascending p and k <= n, or give PERM_ERR_ARGUMENT. They give PERM_ERR_SIZE
 * past PERM_MAX_TAKEN, and PERM_ERR_OVERFLOW if there are UINT64_MAX arrangements or more.
 *
 * Counting takes O(nk) steps. Unranking counts again at each of the k places, once for each number
 * of times that a value occurs. It rearranges p in place, and not at all after an error. */
PERM_API perm_status perm_count_arrangements(const uint32_t *p, size_t n, size_t k,
                                             uint64_t *count);
PERM_API perm_status perm_unrank_arrangement(uint32_t *p, size_t n, size_t k, uint64_t rank);

PERM_END_DECLS
#endif
