/* Lexicographic order, with special cases for the two commonest steps, in which only the last two
 * or three elements move: D. E. Knuth, The Art of Computer Programming, 7.2.1.2, exercise 1. */
#include "libperm/generators/generator.h"
#include "libperm/orders/exchange.h"

/* The general step, for when at least the last three elements descend. Returns false if there is no
 * next permutation. */
static inline bool long_step(uint32_t *a, unsigned size) {
    unsigned tail = size - 3;
    while (tail > 0 && a[tail - 1] > a[tail]) {
        tail--;
    }
    if (tail == 0) {
        return false;
    }
    unsigned larger = size - 1;
    while (a[larger] < a[tail - 1]) {
        larger--;
    }
    exchange(a, tail - 1, larger);
    reverse(a, tail, size - 1);
    return true;
}

/* The last three elements are also kept in x, y and z, so that the short steps load nothing. */
static perm_tally permute(const perm_job *job, uint32_t *p, unsigned levels, perm_tally tally) {
    uint32_t *const end = p + job->n;
    if (levels < 3) {
        tally = visit(job, p, tally);
        if (levels < 2 || stopped(tally)) {
            return tally;
        }
        exchange(end - 2, 0, 1);
        return visit(job, p, tally);
    }
    uint32_t x = end[-3], y = end[-2], z = end[-1];
    while (!stopped(tally = visit(job, p, tally))) {
        const uint32_t old_x = x, old_y = y;
        if (y < z) {
            end[-2] = y = z, end[-1] = z = old_y;
        } else if (x < z) {
            end[-3] = x = z, end[-2] = y = old_x, end[-1] = z = old_y;
        } else if (x < y) {
            end[-3] = x = y, end[-2] = y = z, end[-1] = z = old_x;
        } else if (long_step(end - levels, levels)) {
            x = end[-3], y = end[-2], z = end[-1];
        } else {
            break;
        }
    }
    return tally;
}

PERM_TEXTBOOK_GENERATOR(knuth_lex, PERM_LEX, permute)
