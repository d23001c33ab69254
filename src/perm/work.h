/* Include this in a file that computes a value for each permutation, such as the cost of a
 * schedule. permbench then finds the generator that does that work fastest:
 * permbench run --workload FILE.c
 *
 * You may define two macros before the #include:
 *
 *   PERM_WORK_TYPE      the type of a value: uint64_t (the default), int64_t or double
 *   PERM_WORK_COMBINE   min or max, to keep the least or the greatest value. Without it the values
 *                       are added. permbench refuses a sum that does not fit the type. */
#ifndef PERM_WORK_H
#define PERM_WORK_H

#include <perm/columns.h>

PERM_BEGIN_DECLS

#ifndef PERM_WORK_TYPE
#define PERM_WORK_TYPE uint64_t
#endif

/* Where PERM_WORK_INLINE is defined, your functions become static, so that they can be inlined into
 * a generator in the same file. */
#if defined(PERM_WORK_INLINE)
#define PERM_WORK_OF_ROW static inline __attribute__((unused, always_inline))
#define PERM_WORK_OPTIONAL static __attribute__((unused))
#elif !defined(PERM_WORK_OF_ROW)
#define PERM_WORK_OF_ROW
#define PERM_WORK_OPTIONAL
#endif

/* You define this function, which returns the value of one permutation. p holds each of 0..n-1
 * once, and must not be changed. The value must not be NaN. It must not depend on earlier calls
 * either, because each generator makes the calls in its own order. */
PERM_WORK_OF_ROW PERM_WORK_TYPE perm_work(const uint32_t *p, unsigned n);

/* The functions below are optional. */

/* Fills your tables before the first visit, and is not timed. It is called again when n changes.
 * Each generator has its own copy of your variables, and srand(1) comes before each call, so that
 * rand() gives them all the same tables. */
PERM_WORK_OPTIONAL void perm_work_setup(unsigned n);

/* These return the combined value (the sum, minimum or maximum) of a whole block of permutations,
 * which lets you use SIMD code. The block generators call the first, and the column generators the
 * second; <perm/blocks.h> and <perm/columns.h> describe the layouts. If you leave one out, those
 * generators call perm_work for each permutation. */
PERM_WORK_OPTIONAL PERM_WORK_TYPE perm_work_rows(const uint8_t *rows, size_t count, unsigned n);
PERM_WORK_OPTIONAL PERM_WORK_TYPE perm_work_columns(const perm_columns *block);

/* Prunes the search. Return false if no permutation that starts with p[0..length) can change
 * `so_far`, the combined value up to now. Before the first visit, that is 0 for a sum, and the
 * type's worst value for min and max. `length` is from 1 to n - 1, and p[length..n) holds the other
 * elements in increasing order. If you define this, permbench also times the generator
 * `lex-pruned`, which calls it. */
PERM_WORK_OPTIONAL bool perm_work_prefix(const uint32_t *p, unsigned length, unsigned n,
                                         PERM_WORK_TYPE so_far);

PERM_END_DECLS
#endif
