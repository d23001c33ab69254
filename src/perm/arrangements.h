/* Arrangements (ordered selections) of k out of n values, in lexicographic order. The values may
 * repeat. Each distinct arrangement counts once, so k = n gives the permutations of a multiset.
 *
 * p holds all n values: the arrangement is p[0..k-1], and the rest follow in ascending order. An
 * ascending p is therefore the first arrangement. Nothing here allocates. */
#ifndef PERM_ARRANGEMENTS_H
#define PERM_ARRANGEMENTS_H

#include <perm/status.h>

PERM_BEGIN_DECLS

/* The largest k for counting and unranking. */
#define PERM_MAX_TAKEN 256

/* Changes p into the next arrangement, for any k <= n. If p is already the last one, it returns
 * false and leaves p as it is. */
PERM_API bool perm_next_arrangement(uint32_t *p, size_t n, size_t k);

/* perm_count_arrangements counts the distinct arrangements, in O(nk) steps. perm_unrank_arrangement
 * changes p into the arrangement of that rank, counted from 0, and leaves p as it is after an
 * error. For each of the k places, it repeats the count once for each different multiplicity among
 * the values.
 *
 * Both need an ascending p and k <= n, or they return PERM_ERR_ARGUMENT. They return PERM_ERR_SIZE
 * if k is above PERM_MAX_TAKEN, and PERM_ERR_OVERFLOW if there are UINT64_MAX arrangements or
 * more. */
PERM_API perm_status perm_count_arrangements(const uint32_t *p, size_t n, size_t k,
                                             uint64_t *count);
PERM_API perm_status perm_unrank_arrangement(uint32_t *p, size_t n, size_t k, uint64_t rank);

PERM_END_DECLS
#endif
