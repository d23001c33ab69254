/* What the inlined workloads share. */
#ifndef BENCH_PARTS_MEMORY_H
#define BENCH_PARTS_MEMORY_H

#include "libperm/generators/job.h"

/* The type of an element. A peer with another type defines this, so that the workload reads its
 * array without a copy. */
#ifndef BENCH_ELEMENT
#define BENCH_ELEMENT uint32_t
#endif
typedef BENCH_ELEMENT element;

/* A compiler barrier. It emits no instruction, but the compiler must assume that it reads and
 * writes all memory that `address` reaches. So every element is stored before it, and no visit is
 * dropped or merged with another. */
static inline void must_be_in_memory(const void *address) {
    __asm__ volatile("" : : "r"(address) : "memory");
}

/* A barrier for one row only. The compiler may keep everything else in registers, as it could in a
 * user's own program. */
static inline void row_must_be_in_memory(const element *p) {
    __asm__ volatile("" : : "m"(*(const element(*)[PERM_MAX_N])p));
}

#endif
