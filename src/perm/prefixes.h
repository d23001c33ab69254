/* Visiting permutations in lexicographic order, while skipping those with unwanted beginnings. */
#ifndef PERM_PREFIXES_H
#define PERM_PREFIXES_H

#include <perm/range.h>

PERM_BEGIN_DECLS

/* What a visitor wants the walk to do next. */
typedef enum perm_prefix_choice {
    PERM_PREFIX_GO_ON, /* go on to the longer prefixes that start with this one */
    PERM_PREFIX_SKIP,  /* skip all permutations that start with this prefix */
    PERM_PREFIX_STOP   /* end the walk with PERM_STOPPED */
} perm_prefix_choice;

/* Receives the prefix p[0..length). The elements that are still to be placed follow it in
 * p[length..n), in increasing order. When length is n, p is a whole permutation. p is valid only
 * during the call. */
typedef perm_prefix_choice (*perm_prefix_visitor)(const uint32_t *p, unsigned length, unsigned n,
                                                  void *context);

/* Visits the prefixes of length 1 to n, each before those that extend it, as in Algorithm X of
 * D. Knuth, "The Art of Computer Programming", 7.2.1.2. For n = 0 it visits the empty permutation.
 * n is at most PERM_MAX_N. */
PERM_API perm_status perm_visit_prefixes(unsigned n, perm_prefix_visitor visitor, void *context);

PERM_END_DECLS
#endif
