/* Tables of rows, from the textbook generators, so that no order is written a second time. */
#ifndef PERM_BLOCKS_TABLE_H
#define PERM_BLOCKS_TABLE_H

#include <perm/range.h>

/* Row after row, or column after column, with no gaps. */
typedef enum perm_layout { PERM_IN_ROWS, PERM_IN_COLUMNS } perm_layout;

/* Writes a valid range. */
void perm_table(perm_order order, unsigned n, perm_range range, perm_layout layout, uint8_t *out);

/* Writes all n! rows, for n up to PERM_CHUNK_WINDOW. After its first time it only copies. */
void perm_short_table(perm_order order, unsigned n, perm_layout layout, uint8_t *out);

#endif
