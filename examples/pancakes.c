/* Pancake flipping, or fannkuch: while the top pancake has the number k > 0, turn the top k + 1
 * over. Which stack takes the most flips? 30 at n = 9, and 65 at n = 12.
 *
 *   permbench run --workload examples/pancakes.c */
#define PERM_WORK_COMBINE max
#include <perm/work.h>

#include <string.h>

uint64_t perm_work(const uint32_t *p, unsigned n) {
    uint32_t stack[PERM_MAX_N];
    for (unsigned j = 1; j < n; j++) {
        stack[j] = p[j];
    }
    uint64_t flips = 0;
    for (uint32_t top = p[0]; top != 0; flips++) {
        const uint32_t next = stack[top];
        stack[top] = top;
        for (uint32_t low = 1, high = top - 1; low < high; low++, high--) {
            const uint32_t held = stack[low];
            stack[low] = stack[high];
            stack[high] = held;
        }
        top = next;
    }
    return flips;
}

#ifdef __x86_64__
/* The helpers of perm_work_rows hold two stacks in each AVX2 vector. They flip all stacks a few
 * times without branching, drop those that have ended, and repeat on the rest. */
#include <immintrin.h>

enum { MOST_ROWS = 720, FLIPS_AT_ONCE = 6 };
#define WITH_AVX2 __attribute__((target("avx2")))

/* Flips both stacks once. A shuffle by zeros copies each top over its whole lane. A stack that has
 * ended, with 0 on top, stays as it is. */
WITH_AVX2 static inline __m256i flipped(__m256i stacks) {
    const __m256i place = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
    const __m256i top = _mm256_shuffle_epi8(stacks, _mm256_setzero_si256());
    const __m256i mirrored = _mm256_sub_epi8(top, place); /* negative below the part to turn */
    return _mm256_shuffle_epi8(stacks, _mm256_blendv_epi8(mirrored, place, mirrored));
}

/* Flips each stack FLIPS_AT_ONCE times, and writes those that have not ended to `kept`. Returns
 * their number. The input stacks lie `stride` bytes apart. */
WITH_AVX2 static size_t flip_and_keep(const uint8_t *stacks, size_t count, size_t stride,
                                      __m128i *kept) {
    size_t left = 0;
    for (size_t s = 0; s < count; s += 2) {
        const __m128i *low = (const __m128i *)(stacks + s * stride);
        const __m128i *high = (const __m128i *)(stacks + (s + (s + 1 < count)) * stride);
        __m256i both = _mm256_loadu2_m128i(high, low);
#pragma GCC unroll 8
        for (int flip = 0; flip < FLIPS_AT_ONCE; flip++) {
            both = flipped(both);
        }
        const unsigned goes_on =
            (unsigned)_mm256_movemask_epi8(_mm256_cmpgt_epi8(both, _mm256_setzero_si256()));
        kept[left] = _mm256_castsi256_si128(both);
        left += goes_on & 1;
        kept[left] = _mm256_extracti128_si256(both, 1);
        left += goes_on >> 16 & 1;
    }
    return left;
}
#endif

uint64_t perm_work_rows(const uint8_t *rows, size_t count, unsigned n) {
    uint64_t flips = 0, most = 0;
    size_t stride = n;
#ifdef __x86_64__
    __m128i kept[2][MOST_ROWS + 2];
    for (size_t turn = 0, left; n <= 16 && perm_isa_active() >= PERM_ISA_AVX2 &&
                                (left = flip_and_keep(rows, count, stride, kept[turn]));
         turn = !turn) {
        rows = (const uint8_t *)kept[turn], count = left, stride = sizeof(__m128i);
        flips += FLIPS_AT_ONCE;
    }
#endif
    /* Finish one at a time: the last few stacks, or all of them if AVX2 was not used. */
    for (size_t row = 0; row < count; row++) {
        uint32_t p[PERM_MAX_N] = {0};
        for (unsigned j = 0; j < n; j++) {
            p[j] = rows[row * stride + j];
        }
        const uint64_t more = perm_work(p, n);
        most = more > most ? more : most;
    }
    return flips + most;
}

/* perm_work_columns is portable C. It flips many stacks at once, in loops that the compiler
 * vectorises. */
enum { STACKS = 48 };

static void exchange_where(const uint8_t *restrict mask, uint8_t *restrict a, uint8_t *restrict b) {
#pragma GCC unroll 1
    for (size_t s = 0; s < STACKS; s++) {
        const uint8_t difference = (a[s] ^ b[s]) & mask[s];
        a[s] ^= difference;
        b[s] ^= difference;
    }
}

/* Flips each stack that has not ended, and returns whether there was one. */
static bool flip_all(uint8_t stacks[][STACKS], unsigned n) {
    uint8_t top[STACKS], any = 0;
    for (size_t s = 0; s < STACKS; s++) {
        top[s] = stacks[0][s];
        any |= top[s];
    }
    for (unsigned k = 1; any && k < n; k++) {
        uint8_t has_k[STACKS];
        for (size_t s = 0; s < STACKS; s++) {
            has_k[s] = top[s] == (uint8_t)k ? UINT8_MAX : 0;
        }
        for (unsigned low = 0, high = k; low < high; low++, high--) {
            exchange_where(has_k, stacks[low], stacks[high]);
        }
    }
    return any;
}

uint64_t perm_work_columns(const perm_columns *block) {
    uint64_t most = 0;
    for (size_t first = 0; first < block->count; first += STACKS) {
        uint8_t stacks[PERM_MAX_N][STACKS] = {{0}};
        for (unsigned j = 0; j < block->n; j++) {
            memcpy(stacks[j], block->column[j] + first, STACKS);
        }
        for (size_t s = block->count - first; s < STACKS; s++) {
            stacks[0][s] = 0; /* what was read past the block counts as ended */
        }
        uint64_t flips = 0;
        while (flip_all(stacks, block->n)) {
            flips++;
        }
        most = flips > most ? flips : most;
    }
    return most;
}
