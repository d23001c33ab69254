/* Inversion tables, which lex, denes, plain and insertion use as the digits of their ranks. */
#ifndef PERM_ORDERS_DIGITS_H
#define PERM_ORDERS_DIGITS_H

#include <perm/order.h>
#include <string.h>

/* digits[j] counts the smaller elements to the right of position j. */
static inline void digits_by_position(const uint32_t *p, unsigned n, uint32_t *digits) {
    uint32_t to_the_right = 0;
    for (unsigned j = n; j-- > 0;) {
        uint32_t bit = 1u << p[j];
        digits[j] = (uint32_t)__builtin_popcount(to_the_right & (bit - 1));
        to_the_right |= bit;
    }
}

/* The inverse of digits_by_position. `digits` may be p itself. */
static inline void from_digits_by_position(const uint32_t *digits, unsigned n, uint32_t *p) {
    for (unsigned j = n; j-- > 0;) {
        uint32_t digit = digits[j];
        p[j] = digit;
        for (unsigned i = j + 1; i < n; i++) {
            p[i] += p[i] >= digit;
        }
    }
}

/* passed[e] counts the smaller elements to the right of element e. */
static inline void digits_by_element(const uint32_t *p, unsigned n, uint32_t *passed) {
    uint32_t digits[PERM_MAX_N];
    digits_by_position(p, n, digits);
    for (unsigned j = 0; j < n; j++) {
        passed[p[j]] = digits[j];
    }
}

static inline void from_digits_by_element(const uint32_t *passed, unsigned n, uint32_t *p) {
    for (unsigned element = 0; element < n; element++) {
        uint32_t *slot = p + element - passed[element];
        memmove(slot + 1, slot, passed[element] * sizeof *p);
        *slot = element;
    }
}

#endif
