/* The baseline. It has a file to itself, so that the compiler inlines its only call of
 * std::next_permutation. */
#include "libperm/generators/generator.h"

#include <algorithm>

static perm_tally permute(const perm_job *job, uint32_t *p, unsigned levels, perm_tally tally) {
    uint32_t *const last = p + job->n, *const first = last - levels;
    do {
        tally = visit(job, p, tally);
    } while (!stopped(tally) && std::next_permutation(first, last));
    std::reverse(first, last); /* undo the wrap-around: a runner ends on its last row */
    return tally;
}

extern "C" {
PERM_TEXTBOOK_GENERATOR(std_next_permutation, PERM_LEX, permute)
}
