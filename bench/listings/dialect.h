/* Defines what Vesel's pseudocode leaves open: the type of the array, how to exchange two elements,
 * and what a visit does. The build chooses each with a macro. The choices that need C++ are built
 * in bench/conditions. */
#ifndef BENCH_LISTINGS_DIALECT_H
#define BENCH_LISTINGS_DIALECT_H

#include "listings/entry.h"

#ifdef LISTING_ARRAY_VECTOR
#include <vector>
typedef std::vector<int> &sequence;
#define ADDRESS_OF(p) (&(p))
#else
typedef int *sequence;
#define ADDRESS_OF(p) (p)
#endif

#if defined(LISTING_EXCHANGE_WRITTEN_OUT)
#define exchange(x, y)                                                                             \
    {                                                                                              \
        int held = (x);                                                                            \
        (x) = (y);                                                                                 \
        (y) = held;                                                                                \
    }
#elif defined(LISTING_EXCHANGE_STD_SWAP)
#include <utility>
#define exchange(x, y) std::swap(x, y)
#else
static void exchange_values(int *x, int *y) {
    int held = *x;
    *x = *y;
    *y = held;
}
#define exchange(x, y) exchange_values(&(x), &(y))
#endif

/* The barrier is a macro, so that it is not a function call even at -O0. */
#if defined(LISTING_VISIT_BARRIER)
#define visit(n, p) __asm__ volatile("" : : "r"(ADDRESS_OF(p)) : "memory")
#elif defined(LISTING_VISIT_CALLBACK)
#define visit(n, p) listing_callback(n, &(p)[1])
#else
#define visit(n, p) ((void)0)
#endif

/* Begins the definition of a listing's entry point, its only external function. On entry, p[1..n]
 * holds 1..n. */
#ifdef __cplusplus
#define LISTING_ENTRY(id) extern "C" void LISTING_NAME(id, LISTING_BUILD)(int n, sequence p)
#else
#define LISTING_ENTRY(id) void LISTING_NAME(id, LISTING_BUILD)(int n, sequence p)
#endif

#endif
