/* The derangements and tour workloads on a block of columns, each compiled for every instruction
 * set. They read all of the varying columns, but only one entry of each constant column. */
#ifndef BENCH_PARTS_COLUMN_READERS_H
#define BENCH_PARTS_COLUMN_READERS_H

#include "libperm/blocks/by_isa.h"

#include <perm/columns.h>

PERM_BEGIN_DECLS

typedef uint64_t bench_column_reader(const perm_columns *block);
bench_column_reader PERM_FOR_EACH_ISA(bench_derangements), PERM_FOR_EACH_ISA(bench_tours);

/* How many of the rows have no fixed point. */
bench_column_reader bench_column_derangements;

/* The cost of the cheapest row, as a round trip. */
bench_column_reader bench_column_tours;

PERM_END_DECLS
#endif
