/* Visiting permutations one at a time. */
#ifndef PERM_GENERATE_H
#define PERM_GENERATE_H

#include <perm/range.h>

PERM_BEGIN_DECLS

/* Receives one permutation of 0..n-1, which is valid only during the call. Returns 0 to continue;
 * anything else ends the walk with PERM_STOPPED. */
typedef int (*perm_visitor)(const uint32_t *p, unsigned n, void *context);

/* Calls `visitor` for each permutation whose rank in `order` lies in `range`, from first to last.
 * Pass perm_all(n) to visit all of them. `context` is passed on to the visitor.
 *
 * Starting at any rank takes O(n^2) steps. For heap, lex and swap, a long walk switches to the code
 * of <perm/unrolled.h>, which uses about 32 KiB of stack. */
PERM_API perm_status perm_visit(perm_order order, unsigned n, perm_range range,
                                perm_visitor visitor, void *context);

/* A generator is one implementation, or form, of an order. All forms of an order visit the same
 * sequence. */
typedef struct perm_generator {
    const char *name; /* "<order>-<form>" */
    const char *form; /* "recursive", "iterative", "unrolled", "block" or "columns" */
    perm_order order;
} perm_generator;

/* Look up a generator by index or by name. The result is in static storage. It is NULL past the
 * last index, or for an unknown name. */
PERM_API const perm_generator *perm_generator_at(size_t index);
PERM_API const perm_generator *perm_generator_find(const char *name);

/* As perm_visit, with a generator that one of the two calls above returned. */
PERM_API perm_status perm_generator_visit(const perm_generator *generator, unsigned n,
                                          perm_range range, perm_visitor visitor, void *context);

/* Juvan's general scheme is a recursion that generalises Heap's algorithm. Level k permutes the
 * first k positions by calling level k - 1 k times. After call i, for i = 0..k-2, it exchanges
 * position k - 1 with position f(k, i).
 *
 * A perm_scheme is that function f. Positions count from 0, and the result must be below k - 1. */
typedef unsigned (*perm_scheme)(unsigned k, unsigned i, void *context);

/* The two schemes behind PERM_HEAP and PERM_NETWORK. */
PERM_API unsigned perm_scheme_heap(unsigned k, unsigned i, void *unused);
PERM_API unsigned perm_scheme_network(unsigned k, unsigned i, void *unused);

/* Visits n! permutations by the general scheme with your own f, starting from the identity. Whether
 * they are all different depends on f, and is not checked. f is called once for each (k, i) before
 * the first visit. Both f and `visitor` receive `context`. */
PERM_API perm_status perm_visit_scheme(perm_scheme f, unsigned n, perm_visitor visitor,
                                       void *context);

PERM_END_DECLS
#endif
