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

/* The column form flips many stacks at once, in loops that the compiler vectorises. */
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
