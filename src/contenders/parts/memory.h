/* What the inlined workloads share. */
#ifndef BENCH_PARTS_MEMORY_H
#define BENCH_PARTS_MEMORY_H

#include "libperm/generators/job.h"

/* A peer with another element type says so, and is read in place. */
#ifndef BENCH_ELEMENT
#define BENCH_ELEMENT uint32_t
#endif
typedef BENCH_ELEMENT element;

/* No instruction, but the compiler must assume that it reads and writes all that `address` reaches.
 * So every element is stored before it, and no visit is dropped or merged with another. */
static inline void must_be_in_memory(const void *address) {
    __asm__ volatile("" : : "r"(address) : "memory");
}

/* The same for one row. It leaves the compiler free to keep all else in registers, as it is in a
 * user's own program. */
static inline void row_must_be_in_memory(const element *p) {
    __asm__ volatile("" : : "m"(*(const element(*)[PERM_MAX_N])p));
}

#endif
