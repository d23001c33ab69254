/* Visiting permutations many at a time, as one array for each position. A loop down such a column
 * is one that compilers vectorise. */
#ifndef PERM_COLUMNS_H
#define PERM_COLUMNS_H

#include <perm/blocks.h>

PERM_BEGIN_DECLS

/* `count` >= 1 consecutive permutations: position j of permutation r holds column[j][r].
 *
 * Only the columns from varying_begin to varying_end - 1 may differ between rows. The others are
 * constant, and are written in full all the same. PERM_BLOCK_PADDING bytes after each column's last
 * row may be read; they hold values below n, of no meaning. */
typedef struct perm_columns {
    const uint8_t *column[PERM_MAX_N];
    size_t count;
    unsigned n;
    unsigned varying_begin, varying_end;
} perm_columns;

/* So many columns vary, or all n if that is fewer. They are the first or the last. In denes, plain
 * and insertion, all columns count as varying. */
#define PERM_VARYING_COLUMNS 6

/* The block is valid during the call and must not be changed. Returns 0 to go on; anything else
 * ends the walk with PERM_STOPPED. */
typedef int (*perm_column_visitor)(const perm_columns *block, void *context);

/* Visits a range of any order, up to 720 permutations at a time. Uses up to 64 KiB of stack. */
PERM_API perm_status perm_visit_columns(perm_order order, unsigned n, perm_range range,
                                        perm_column_visitor visitor, void *context);

PERM_END_DECLS
#endif
