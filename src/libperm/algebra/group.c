/* Validating, composing and inverting permutations, and applying one to an array of items. */
#include <perm/algebra.h>

#include "libperm/algebra/arrays.h"
#include "libperm/algebra/marks.h"

perm_status perm_validate(const uint32_t *p, size_t n, size_t *position) {
    perm_status status = check_arguments(p, n, true);
    if (status != PERM_OK) {
        return status;
    }
    marks seen;
    if (!marks_open(&seen, marks_words(n))) {
        return PERM_ERR_MEMORY;
    }
    size_t i = 0;
    while (i < n && p[i] < n && marks_add(&seen, p[i])) {
        i++;
    }
    marks_close(&seen);
    if (i < n && position) {
        *position = i;
    }
    return i < n ? PERM_ERR_NOT_PERMUTATION : PERM_OK;
}

perm_status perm_compose(const uint32_t *p, const uint32_t *q, size_t n, uint32_t *out) {
    perm_status status = check_arguments(p, n, !n || (q && out && out != p));
    if (status != PERM_OK) {
        return status;
    }
#pragma GCC unroll 4
    for (size_t x = 0; x < n; x++) {
        out[x] = p[q[x]];
    }
    return PERM_OK;
}

perm_status perm_inverse(const uint32_t *p, size_t n, uint32_t *out) {
    perm_status status = check_arguments(p, n, !n || (out && out != p));
    if (status != PERM_OK) {
        return status;
    }
#pragma GCC unroll 4
    for (size_t x = 0; x < n; x++) {
        size_t image = p[x];
        if (__builtin_expect(image >= n, 0)) {
            return PERM_ERR_NOT_PERMUTATION;
        }
        out[image] = (uint32_t)x;
    }
    return PERM_OK;
}

perm_status perm_apply(const uint32_t *p, size_t n, const void *items, size_t size, void *out) {
    if (n && (!items || !out || items == out || size == 0 || size > SIZE_MAX / n)) {
        return PERM_ERR_ARGUMENT;
    }
    perm_status status = perm_validate(p, n, NULL);
    for (size_t i = 0; status == PERM_OK && i < n; i++) {
        memcpy((char *)out + p[i] * size, (const char *)items + i * size, size);
    }
    return status;
}
