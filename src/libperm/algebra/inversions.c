#include <perm/algebra.h>

#include "libperm/algebra/arrays.h"
#include "libperm/algebra/marks.h"

/* A population count. __builtin_popcountll would be a library call, unless the target is known to
 * have the instruction. */
static inline uint64_t count_bits(uint64_t word) {
    word -= word >> 1 & UINT64_C(0x5555555555555555);
    word = (word & UINT64_C(0x3333333333333333)) + (word >> 2 & UINT64_C(0x3333333333333333));
    word = (word + (word >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
    return word * UINT64_C(0x0101010101010101) >> 56;
}

/* Counts the inversions for n <= 64, where the set of elements seen fits in one register. */
static perm_status count_in_one_word(const uint32_t *p, size_t n, uint64_t *count) {
    uint64_t seen = 0, total = 0;
    uint32_t all_bits = 0;
    for (size_t i = 0; i < n; i++) {
        all_bits |= p[i];
        total += count_bits(seen >> p[i] % 64);
        seen |= UINT64_C(1) << p[i] % 64;
    }
    *count = total;
    return all_bits < 64 && seen == UINT64_MAX >> (64 - n) ? PERM_OK : PERM_ERR_NOT_PERMUTATION;
}

/* Each element makes an inversion with every larger one that came before it. The elements seen are
 * kept as a bit set. A population count finds the larger ones in the element's own word, and a
 * Fenwick tree over the words finds the rest. */
perm_status perm_inversions(const uint32_t *p, size_t n, uint64_t *count) {
    perm_status status = check_arguments(p, n, count != NULL);
    if (status != PERM_OK) {
        return status;
    }
    if (n >= 1 && n <= 64) {
        return count_in_one_word(p, n, count);
    }
    size_t words = marks_words(n);
    marks seen;
    if (!marks_open(&seen, 2 * words)) {
        return PERM_ERR_MEMORY;
    }
    uint64_t *tree = seen.words + words;
    uint64_t total = 0;
    for (size_t i = 0; i < n; i++) {
        uint32_t x = p[i];
        if (x >= n || !marks_add(&seen, x)) {
            status = PERM_ERR_NOT_PERMUTATION;
            break;
        }
        size_t word = x / 64;
        total += count_bits(seen.words[word] >> x % 64) - 1;
        for (size_t node = word + 1; node < words; node += node & (0 - node)) {
            total += tree[node];
        }
        for (size_t node = word; node; node &= node - 1) {
            tree[node]++;
        }
    }
    marks_close(&seen);
    *count = total;
    return status;
}
