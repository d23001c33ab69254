/* The orders, and the map between a permutation and its rank in each. */
#ifndef PERM_ORDER_H
#define PERM_ORDER_H

#include <perm/status.h>

PERM_BEGIN_DECLS

/* Ranks have 64 bits: 20! fits and 21! does not. */
#define PERM_MAX_N 20

/* The orders, each with the file in libperm that defines it. New ones go at the end. */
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

/* The name that the commands use, or NULL for a value that is no order. */
PERM_API const char *perm_order_name(perm_order order);
PERM_API perm_status perm_order_from_name(const char *name, perm_order *order);

/* n!, or 0 when n > PERM_MAX_N. */
PERM_API uint64_t perm_factorial(unsigned n);

/* Both take O(n^2) steps at most. p holds each of 0..n-1 once, and ranks start at 0. */
PERM_API perm_status perm_rank(perm_order order, const uint32_t *p, unsigned n, uint64_t *rank);
PERM_API perm_status perm_unrank(perm_order order, unsigned n, uint64_t rank, uint32_t *p);

/* Factorial-base digits: digits[j] counts the smaller elements to the right of position j. */
PERM_API perm_status perm_to_digits(const uint32_t *p, unsigned n, uint32_t *digits);
PERM_API perm_status perm_from_digits(const uint32_t *digits, unsigned n, uint32_t *p);

/* One step in lexicographic order, for any n and any values, repeats included. At the end of the
 * order they return false and leave p as it is. */
PERM_API bool perm_next(uint32_t *p, size_t n);
PERM_API bool perm_previous(uint32_t *p, size_t n);

PERM_END_DECLS
#endif
