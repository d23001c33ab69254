/* Helpers for the functions that take an array of elements. */
#ifndef PERM_ALGEBRA_ARRAYS_H
#define PERM_ALGEBRA_ARRAYS_H

#include <perm/status.h>

/* Checks p and n. `others_valid` says whether the caller's remaining arguments are valid. */
static inline perm_status check_arguments(const uint32_t *p, size_t n, bool others_valid) {
    if (!others_valid || (n && !p)) {
        return PERM_ERR_ARGUMENT;
    }
    return n > UINT32_MAX ? PERM_ERR_SIZE : PERM_OK;
}

/* Sets p[x] = x for x in first..n-1. */
static inline void fill_identity(uint32_t *p, size_t first, size_t n) {
    for (uint32_t x = (uint32_t)first; x < (uint32_t)n; x++) {
        p[x] = x;
    }
}

#endif
