/* Finds the best x86 instruction set that both the CPU and the operating system support.
 * __builtin_cpu_supports would need a part of the compiler's runtime that Zig's lacks. */
#include <perm/blocks.h>

#include <cpuid.h>

/* The bits of XCR0 that say that the operating system saves the AVX and the AVX-512 registers. */
enum { SAVES_YMM = 0x06, SAVES_ZMM = 0xe6 };

static inline perm_isa best_x86(void) {
    unsigned basic = 0, extended = 0, saved = 0, unused[3];
    __get_cpuid(1, &unused[0], &unused[1], &basic, &unused[2]);
    __get_cpuid_count(7, 0, &unused[0], &extended, &unused[1], &unused[2]);
    if (basic & bit_OSXSAVE) {
        __asm__ volatile("xgetbv" : "=a"(saved) : "c"(0) : "edx");
    }
    if ((saved & SAVES_ZMM) == SAVES_ZMM && (extended & bit_AVX512F) && (extended & bit_AVX512BW)) {
        return PERM_ISA_AVX512;
    }
    if ((saved & SAVES_YMM) == SAVES_YMM && (extended & bit_AVX2)) {
        return PERM_ISA_AVX2;
    }
    return basic & bit_SSSE3 ? PERM_ISA_SSSE3 : PERM_ISA_SCALAR;
}
