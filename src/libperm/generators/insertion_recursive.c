/* The insertion order: while an element stays in one place, the next larger element goes through
 * all of its places among the smaller ones. */
#include "libperm/generators/generator.h"
#include "libperm/orders/insertion_step.h"

static perm_tally insert(const perm_job *job, uint32_t *p, unsigned element, perm_tally tally) {
    const unsigned n = job->n;
    if (element == n) {
        return visit(job, p, tally);
    }
    tally = insert(job, p, element + 1, tally);
    for (unsigned move = 0; move < element && !stopped(tally); move++) {
        insertion_step(p, n, element, move);
        tally = insert(job, p, element + 1, tally);
    }
    return tally;
}

static perm_tally permute(const perm_job *job, uint32_t *p, unsigned levels, perm_tally tally) {
    return insert(job, p, job->n - levels, tally);
}

PERM_TEXTBOOK_GENERATOR(insertion_recursive, PERM_INSERTION, permute)
