/* An order is a sequence of all n! permutations, and a permutation's rank is its index in that
 * sequence, from 0. This header names the orders, and converts between permutations and ranks. */
#ifndef PERM_ORDER_H
#define PERM_ORDER_H

#include <perm/status.h>

PERM_BEGIN_DECLS

/* Ranks have 64 bits: 20! fits and 21! does not. */
#define PERM_MAX_N 20

/* The orders, as X(constant, file), where libperm/orders/<file>.c defines the order. New ones go at
 * the end, so that the constants keep their values. docs/algorithms.md describes them. */
/* clang-format off */
#define PERM_ORDERS(X) \
    X(PERM_HEAP, heap) \
    X(PERM_HEAP_VESEL, heap_vesel) \
    X(PERM_LEX, lex) \
    X(PERM_SWAP, swap) \
    X(PERM_NETWORK, network) \
    X(PERM_DENES, denes) \
    X(PERM_PLAIN, plain) \
    X(PERM_INSERTION, insertion)
/* clang-format on */

#define PERM_ORDER_CONSTANT(constant, file) constant,
#define PERM_ORDER_ONE_MORE(constant, file) +1 /* NOLINT(bugprone-macro-parentheses) */
typedef enum perm_order { PERM_ORDERS(PERM_ORDER_CONSTANT) } perm_order;
#define PERM_ORDER_COUNT (0 PERM_ORDERS(PERM_ORDER_ONE_MORE))

/* Convert between an order and the name that the commands use, such as "heap-vesel".
 * perm_order_name returns NULL for a value that is not an order. */
PERM_API const char *perm_order_name(perm_order order);
PERM_API perm_status perm_order_from_name(const char *name, perm_order *order);

/* Returns n!, or 0 when n > PERM_MAX_N. */
PERM_API uint64_t perm_factorial(unsigned n);

/* perm_rank finds the rank of p, which must hold each of 0..n-1 once. perm_unrank writes the
 * permutation of a given rank to p. Both take at most O(n^2) steps. */
PERM_API perm_status perm_rank(perm_order order, const uint32_t *p, unsigned n, uint64_t *rank);
PERM_API perm_status perm_unrank(perm_order order, unsigned n, uint64_t rank, uint32_t *p);

/* Convert between a permutation and its Lehmer code: digits[j] counts the smaller elements to the
 * right of position j. These are the digits of its lexicographic rank in the factorial base. */
PERM_API perm_status perm_to_digits(const uint32_t *p, unsigned n, uint32_t *digits);
PERM_API perm_status perm_from_digits(const uint32_t *digits, unsigned n, uint32_t *p);

/* Change p into the next or the previous permutation in lexicographic order. They work for any n
 * and any values, repeats included. If there is no such permutation, they return false and leave p
 * as it is. */
PERM_API bool perm_next(uint32_t *p, size_t n);
PERM_API bool perm_previous(uint32_t *p, size_t n);

PERM_END_DECLS
#endif
