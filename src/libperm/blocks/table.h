/* Writes permutations into a table of bytes. It calls the textbook generators, so that no order has
 * to be implemented a second time. */
#ifndef PERM_BLOCKS_TABLE_H
#define PERM_BLOCKS_TABLE_H

#include <perm/range.h>

/* Row after row, or column after column, with no gaps. */
typedef enum perm_layout { PERM_IN_ROWS, PERM_IN_COLUMNS } perm_layout;

/* Writes the permutations of a range, which must be valid, to range.count * n bytes of `out`. */
void perm_table(perm_order order, unsigned n, perm_range range, perm_layout layout, uint8_t *out);

/* Writes all n! permutations, for n up to PERM_CHUNK_WINDOW. The table is cached, so later calls
 * only copy it. */
void perm_short_table(perm_order order, unsigned n, perm_layout layout, uint8_t *out);

#endif
