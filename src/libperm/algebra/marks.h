/* A temporary bit set, with one bit for each element. Small sets stay on the stack. */
#ifndef PERM_ALGEBRA_MARKS_H
#define PERM_ALGEBRA_MARKS_H

#include <perm/status.h>

#include <stdlib.h>
#include <string.h>

enum { MARKS_LOCAL_WORDS = 130 }; /* two arrays of marks_words(4096) */

typedef struct marks {
    uint64_t *words;
    uint64_t local[MARKS_LOCAL_WORDS];
} marks;

static inline size_t marks_words(size_t n) {
    return n / 64 + 1;
}

/* Provides that many zeroed words, until marks_close. Returns false when memory runs out. */
static inline bool marks_open(marks *set, size_t words) {
    set->words = set->local;
    if (words <= 2) {
        set->local[0] = set->local[1] = 0; /* at this size, a call to memset costs too much */
    } else if (words <= MARKS_LOCAL_WORDS) {
        memset(set->local, 0, words * sizeof(uint64_t));
    } else {
        set->words = calloc(words, sizeof(uint64_t));
    }
    return set->words != NULL;
}

static inline void marks_close(marks *set) {
    if (set->words != set->local) {
        free(set->words);
    }
}

/* Marks x. Returns false if it was marked already. */
static inline bool marks_add(marks *set, uint32_t x) {
    uint64_t before = set->words[x / 64], bit = UINT64_C(1) << x % 64;
    set->words[x / 64] = before | bit;
    return !(before & bit);
}

#endif
