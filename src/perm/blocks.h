/* Visiting permutations many at a time, as packed rows of n bytes. */
#ifndef PERM_BLOCKS_H
#define PERM_BLOCKS_H

#include <perm/range.h>

PERM_BEGIN_DECLS

/* This many bytes after a block's last row may be read, so that SIMD code needs no tail case. */
#define PERM_BLOCK_PADDING 64

/* Gets `count` >= 1 consecutive permutations: row r is rows[r * n .. r * n + n - 1]. The rows are
 * valid during the call and must not be changed. Returns 0 to go on; anything else ends the walk
 * with PERM_STOPPED. */
typedef int (*perm_block_visitor)(const uint8_t *rows, size_t count, unsigned n, void *context);

/* Visits a range of any order, up to 720 permutations at a time. Uses about 48 KiB of stack. */
PERM_API perm_status perm_visit_blocks(perm_order order, unsigned n, perm_range range,
                                       perm_block_visitor visitor, void *context);

typedef enum perm_isa {
    PERM_ISA_SCALAR,
    PERM_ISA_SSSE3,
    PERM_ISA_AVX2,
    PERM_ISA_AVX512,
    PERM_ISA_NEON
} perm_isa;

/* The kernel in use: the best that the machine has, capped by the environment variable PERM_ISA.
 * It is chosen once. A cap from another architecture gives scalar; an unknown one is ignored. */
PERM_API perm_isa perm_isa_active(void);

/* The names that PERM_ISA takes. perm_isa_name gives NULL for a value that is no perm_isa. */
PERM_API const char *perm_isa_name(perm_isa isa);
PERM_API perm_status perm_isa_from_name(const char *name, perm_isa *isa);

PERM_END_DECLS
#endif
