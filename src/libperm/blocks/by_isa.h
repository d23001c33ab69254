/* Dispatch to one function for each instruction set. */
#ifndef PERM_BLOCKS_BY_ISA_H
#define PERM_BLOCKS_BY_ISA_H

#include <perm/blocks.h>

/* X(name, constant, isa) for each instruction set that this architecture can have. */
#if defined(__x86_64__)
#define PERM_SIMD_SETS(X, name)                                                                    \
    X(name, PERM_ISA_SSSE3, ssse3) X(name, PERM_ISA_AVX2, avx2) X(name, PERM_ISA_AVX512, avx512)
#elif defined(__aarch64__)
#define PERM_SIMD_SETS(X, name) X(name, PERM_ISA_NEON, neon)
#else
#define PERM_SIMD_SETS(X, name)
#endif

/* PERM_FOR_EACH_ISA(name) expands to the list name_scalar, name_avx2 and so on, for a declaration.
 * PERM_BY_ISA(name) expands to the initialisers of a table of those functions, which
 * perm_isa_active() indexes. */
#define PERM_ISA_DECLARATOR(name, constant, isa) , name##_##isa
#define PERM_ISA_ROW(name, constant, isa) , [constant] = name##_##isa
#define PERM_FOR_EACH_ISA(name) name##_scalar PERM_SIMD_SETS(PERM_ISA_DECLARATOR, name)
#define PERM_BY_ISA(name) [PERM_ISA_SCALAR] = name##_scalar PERM_SIMD_SETS(PERM_ISA_ROW, name)

#endif
