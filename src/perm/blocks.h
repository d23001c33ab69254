/* Visiting permutations many at a time. A block holds consecutive permutations as rows of n bytes,
 * one byte for each element, with no gaps between the rows. */
#ifndef PERM_BLOCKS_H
#define PERM_BLOCKS_H

#include <perm/range.h>

PERM_BEGIN_DECLS

/* This many bytes after a block's last row may be read, so that SIMD code needs no tail case. */
#define PERM_BLOCK_PADDING 64

/* Receives `count` >= 1 consecutive permutations: row r is rows[r * n .. r * n + n - 1]. The rows
 * are valid only during the call, and must not be changed. Returns 0 to continue; anything else
 * ends the walk with PERM_STOPPED. */
typedef int (*perm_block_visitor)(const uint8_t *rows, size_t count, unsigned n, void *context);

/* As perm_visit, but passes up to 720 permutations in each call. It works for every order, and uses
 * about 48 KiB of stack. */
PERM_API perm_status perm_visit_blocks(perm_order order, unsigned n, perm_range range,
                                       perm_block_visitor visitor, void *context);

/* The instruction sets for which libperm has code that writes blocks and columns. */
typedef enum perm_isa {
    PERM_ISA_SCALAR,
    PERM_ISA_SSSE3,
    PERM_ISA_AVX2,
    PERM_ISA_AVX512,
    PERM_ISA_NEON
} perm_isa;

/* Returns the instruction set in use. That is the best that the machine has, unless the environment
 * variable PERM_ISA names a lower one. The choice is made once. A name from another architecture
 * selects PERM_ISA_SCALAR, and an unknown name is ignored. */
PERM_API perm_isa perm_isa_active(void);

/* Convert between a perm_isa and the name that PERM_ISA takes, such as "avx2". perm_isa_name
 * returns NULL for a value that is not a perm_isa. */
PERM_API const char *perm_isa_name(perm_isa isa);
PERM_API perm_status perm_isa_from_name(const char *name, perm_isa *isa);

PERM_END_DECLS
#endif
