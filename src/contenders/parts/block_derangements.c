#include "contenders/parts/block_derangements.h"

static uint64_t count_row_by_row(const uint8_t *rows, size_t count, unsigned n) {
    uint64_t derangements = 0;
    for (size_t row = 0; row < count; row++) {
        unsigned j = 0;
        while (j < n && rows[row * n + j] != j) {
            j++;
        }
        derangements += j == n;
    }
    return derangements;
}

#ifdef __x86_64__
#include <immintrin.h>

/* Compares 64 bytes of two arrays, and returns one bit for each byte, set where they are equal. */
typedef uint64_t (*byte_matcher)(const uint8_t *a, const uint8_t *b);

static inline uint64_t match_sse2(const uint8_t *a, const uint8_t *b) {
    uint64_t bits = 0;
    for (unsigned offset = 0; offset < 64; offset += 16) {
        __m128i equal = _mm_cmpeq_epi8(_mm_loadu_si128((const __m128i *)(a + offset)),
                                       _mm_loadu_si128((const __m128i *)(b + offset)));
        bits |= (uint64_t)(uint32_t)_mm_movemask_epi8(equal) << offset;
    }
    return bits;
}

__attribute__((target("avx2"))) static inline uint64_t match_avx2(const uint8_t *a,
                                                                  const uint8_t *b) {
    uint64_t bits = 0;
    for (unsigned offset = 0; offset < 64; offset += 32) {
        __m256i equal = _mm256_cmpeq_epi8(_mm256_loadu_si256((const __m256i *)(a + offset)),
                                          _mm256_loadu_si256((const __m256i *)(b + offset)));
        bits |= (uint64_t)(uint32_t)_mm256_movemask_epi8(equal) << offset;
    }
    return bits;
}

__attribute__((target("avx512f,avx512bw"))) static inline uint64_t match_avx512(const uint8_t *a,
                                                                                const uint8_t *b) {
    return _mm512_cmpeq_epi8_mask(_mm512_loadu_si512(a), _mm512_loadu_si512(b));
}

/* Counts the derangements by comparing as many whole rows as fit in 64 bytes with the identity at
 * once. Each row then has n bits of the result, set at its fixed points. Adding ones to the bits
 * below a row's top bit carries into that bit if any of them is set. */
static inline __attribute__((always_inline)) uint64_t
count_by_words(byte_matcher match, const uint8_t *rows, size_t count, unsigned n) {
    const size_t rows_per_word = 64 / n;
    const size_t words = count / rows_per_word;
    uint8_t identities[64 + 32] = {0};
    uint64_t top_bits = 0, lower_bits = 0;
    for (size_t row = 0; row < rows_per_word; row++) {
        static const uint8_t identity[32] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,
                                             10, 11, 12, 13, 14, 15, 16, 17, 18, 19};
        __builtin_memcpy(identities + row * n, identity, sizeof identity);
        top_bits |= UINT64_C(1) << (row * n + n - 1);
        lower_bits |= ((UINT64_C(1) << (n - 1)) - 1) << (row * n);
    }
    uint64_t with_fixed_point = 0;
#pragma GCC unroll 4
    for (size_t word = 0; word < words; word++, rows += rows_per_word * n) {
        uint64_t fixed = match(rows, identities);
        uint64_t any = (((fixed & lower_bits) + lower_bits) | fixed) & top_bits;
        with_fixed_point += (uint64_t)__builtin_popcountll(any);
    }
    const size_t rows_matched = words * rows_per_word;
    return rows_matched - with_fixed_point + count_row_by_row(rows, count - rows_matched, n);
}

__attribute__((target("avx2,popcnt"))) static uint64_t count_avx2(const uint8_t *rows, size_t count,
                                                                  unsigned n) {
    return count_by_words(match_avx2, rows, count, n);
}

__attribute__((target("avx512f,avx512bw,popcnt"))) static uint64_t
count_avx512(const uint8_t *rows, size_t count, unsigned n) {
    return count_by_words(match_avx512, rows, count, n);
}
#endif

uint64_t bench_count_derangements(const uint8_t *rows, size_t count, unsigned n) {
#ifdef __x86_64__
    switch (n > 0 && n <= PERM_MAX_N ? perm_isa_active() : PERM_ISA_SCALAR) {
    case PERM_ISA_AVX512:
        return count_avx512(rows, count, n);
    case PERM_ISA_AVX2:
        return count_avx2(rows, count, n);
    case PERM_ISA_SSSE3:
        return count_by_words(match_sse2, rows, count, n);
    default:
        break;
    }
#endif
    return count_row_by_row(rows, count, n);
}
