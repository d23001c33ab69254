/* Include this in your own work for each permutation, to find the generator that does it fastest:
 * permbench run --workload FILE.c
 *
 * The values are added, modulo 2^64. To keep the least or the greatest instead, define
 * PERM_WORK_COMBINE as min or max before the #include. */
#ifndef PERM_WORK_H
#define PERM_WORK_H

#include <perm/columns.h>

PERM_BEGIN_DECLS

/* permbench gives each generator a copy of its own. */
#ifdef BENCH_INLINE_WORK
#define PERM_WORK_OF_ROW static inline __attribute__((unused, always_inline))
#define PERM_WORK_OF_BLOCK static __attribute__((unused))
#else
#define PERM_WORK_OF_ROW
#define PERM_WORK_OF_BLOCK
#endif

/* You define this. p holds each of 0..n-1 once, and must not be changed. The value must not depend
 * on earlier calls, since each generator makes them in its own order. */
PERM_WORK_OF_ROW uint64_t perm_work(const uint32_t *p, unsigned n);

/* You may define this too, for the column generators: the combined value of the block's
 * permutations. Without it they call perm_work for each. */
PERM_WORK_OF_BLOCK uint64_t perm_work_columns(const perm_columns *block);

PERM_END_DECLS
#endif
