/* Visiting permutations one at a time. */
#ifndef PERM_GENERATE_H
#define PERM_GENERATE_H

#include <perm/range.h>

PERM_BEGIN_DECLS

/* Gets each permutation of 0..n-1; p is valid during the call. Returns 0 to go on. Anything else
 * ends the walk with PERM_STOPPED. */
typedef int (*perm_visitor)(const uint32_t *p, unsigned n, void *context);

/* Visits a range of the order. It starts in O(n^2) steps at any rank. A long walk in heap, lex or
 * swap goes on in the unrolled form, which uses about 32 KiB of stack. */
PERM_API perm_status perm_visit(perm_order order, unsigned n, perm_range range,
                                perm_visitor visitor, void *context);

/* One implementation of an order. All forms of an order visit the same sequence. */
typedef struct perm_generator {
    const char *name; /* "<order>-<form>" */
    const char *form; /* "recursive", "iterative", "unrolled", "block" or "columns" */
    perm_order order;
} perm_generator;

/* The generators in static storage: NULL past the last index, or for an unknown name. */
PERM_API const perm_generator *perm_generator_at(size_t index);
PERM_API const perm_generator *perm_generator_find(const char *name);

/* As perm_visit, with a generator that one of the two calls above returned. */
PERM_API perm_status perm_generator_visit(const perm_generator *generator, unsigned n,
                                          perm_range range, perm_visitor visitor, void *context);

/* Juvan's f(k, i), with positions from 0: after its run i, for i = 0..k-2, level k exchanges
 * position k - 1 with the position returned, which must be below k - 1. */
typedef unsigned (*perm_scheme)(unsigned k, unsigned i, void *context);

/* The two schemes behind PERM_HEAP and PERM_NETWORK. */
PERM_API unsigned perm_scheme_heap(unsigned k, unsigned i, void *unused);
PERM_API unsigned perm_scheme_network(unsigned k, unsigned i, void *unused);

/* Makes n! visits by the general scheme, from the identity. They are all different only if f is a
 * good one. f is asked once for each (k, i) before the first visit. Both calls get `context`. */
PERM_API perm_status perm_visit_scheme(perm_scheme f, unsigned n, perm_visitor visitor,
                                       void *context);

PERM_END_DECLS
#endif
