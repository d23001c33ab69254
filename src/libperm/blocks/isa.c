/* Chooses the instruction set, once. */
#include <perm/blocks.h>

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#ifdef __x86_64__
#include "libperm/blocks/best_x86.h"
#endif

static const char *const names[] = {
    [PERM_ISA_SCALAR] = "scalar", [PERM_ISA_SSSE3] = "ssse3", [PERM_ISA_AVX2] = "avx2",
    [PERM_ISA_AVX512] = "avx512", [PERM_ISA_NEON] = "neon",
};
enum { ISA_COUNT = sizeof names / sizeof names[0], NOT_CHOSEN = -1 };

const char *perm_isa_name(perm_isa isa) {
    return (unsigned)isa < ISA_COUNT ? names[isa] : NULL;
}

perm_status perm_isa_from_name(const char *name, perm_isa *isa) {
    for (int i = 0; name && isa && i < ISA_COUNT; i++) {
        if (strcmp(name, names[i]) == 0) {
            *isa = (perm_isa)i;
            return PERM_OK;
        }
    }
    return PERM_ERR_ARGUMENT;
}

static perm_isa best_of_machine(void) {
#if defined(__x86_64__)
    return best_x86();
#elif defined(__aarch64__)
    return PERM_ISA_NEON;
#else
    return PERM_ISA_SCALAR;
#endif
}

static perm_isa choose(void) {
    perm_isa best = best_of_machine(), cap;
    if (perm_isa_from_name(getenv("PERM_ISA"), &cap) != PERM_OK) {
        return best;
    }
    if ((cap == PERM_ISA_NEON) != (best == PERM_ISA_NEON)) {
        return PERM_ISA_SCALAR;
    }
    return cap < best ? cap : best;
}

perm_isa perm_isa_active(void) {
    /* Threads that race here all store the same value. */
    static atomic_int active = NOT_CHOSEN;
    int isa = atomic_load_explicit(&active, memory_order_relaxed);
    if (isa == NOT_CHOSEN) {
        isa = (int)choose();
        atomic_store_explicit(&active, isa, memory_order_relaxed);
    }
    return (perm_isa)isa;
}
