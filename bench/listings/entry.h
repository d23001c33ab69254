/* The interface between a listing (an algorithm just as Vesel's article prints it) and its
 * caller. */
#ifndef BENCH_LISTINGS_ENTRY_H
#define BENCH_LISTINGS_ENTRY_H

#include <perm/status.h>

/* Each row is X(id, "name", order, ...). */
#define BENCH_LISTINGS(X, ...)                                                                     \
    X(heap_vesel, "heap-vesel-listing", PERM_HEAP_VESEL, __VA_ARGS__)                              \
    X(lex, "lex-listing", PERM_LEX, __VA_ARGS__)                                                   \
    X(swap, "swap-listing", PERM_SWAP, __VA_ARGS__)

#define LISTING_NAME_(id, build) listing_##id##_##build
#define LISTING_NAME(id, build) LISTING_NAME_(id, build)

PERM_BEGIN_DECLS

/* The visit of a callback build: `elements` holds each of 1..n. */
void listing_callback(int n, const int *elements);

PERM_END_DECLS
#endif
