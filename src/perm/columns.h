/* Visiting permutations many at a time, as one array (a column) for each position. Compilers can
 * vectorise a loop down such a column, so that it works on many permutations at once. */
#ifndef PERM_COLUMNS_H
#define PERM_COLUMNS_H

#include <perm/blocks.h>

PERM_BEGIN_DECLS

/* A block of `count` >= 1 consecutive permutations: column[j][r] is the element at position j of
 * permutation r.
 *
 * Only the columns from varying_begin to varying_end - 1 may differ between the permutations. The
 * others are constant, but still have `count` entries. PERM_BLOCK_PADDING bytes after each column's
 * last entry may be read; they hold arbitrary values below n. */
typedef struct perm_columns {
    const uint8_t *column[PERM_MAX_N];
    size_t count;
    unsigned n;
    unsigned varying_begin, varying_end;
} perm_columns;

/* The number of varying columns, unless n is smaller. They are either the first columns or the
 * last. In the orders denes, plain and insertion, all n columns count as varying. */
#define PERM_VARYING_COLUMNS 6

/* Receives one block, which is valid only during the call and must not be changed. Returns 0 to
 * continue; anything else ends the walk with PERM_STOPPED. */
typedef int (*perm_column_visitor)(const perm_columns *block, void *context);

/* As perm_visit, but passes up to 720 permutations in each call. It works for every order, and uses
 * up to 64 KiB of stack. */
PERM_API perm_status perm_visit_columns(perm_order order, unsigned n, perm_range range,
                                        perm_column_visitor visitor, void *context);

PERM_END_DECLS
#endif
