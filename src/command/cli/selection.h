/* The arguments that `perm list` and `perm run` share. Each fails on bad input. */
#ifndef PERM_CLI_SELECTION_H
#define PERM_CLI_SELECTION_H

#include "contenders/contenders.h"

const bench_contender *cli_contender(const char *name);

/* Parses the value "I/M" of --shard, and returns part I of M of the range, with I from 1. For NULL,
 * it returns the whole range. */
perm_range cli_shard(const char *text, perm_range whole);

/* Fails if a contender without a known order is asked for a part of the ranks, or for threads. */
void cli_check_ranks(const bench_contender *contender, unsigned n, perm_range range,
                     unsigned threads);

/* Fails if PERM_ISA has an unknown value, which the library would silently ignore. */
void cli_check_isa(void);

#endif
