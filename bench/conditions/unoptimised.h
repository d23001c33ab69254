/* The barrier workload under another name, for libperm's generators at -O0. */
#include "contenders/workloads/barrier.h"

#undef PERM_WORKLOAD
#define PERM_WORKLOAD unoptimised
