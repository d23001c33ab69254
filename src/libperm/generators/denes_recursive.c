/* Dénes's order: the list of permutations of k elements is k copies of the list for k - 1. In copy
 * b, counted from 0, the largest element is inserted so that b smaller ones are to its right. */
#include "libperm/generators/generator.h"
#include "libperm/generators/places.h"

static perm_tally list(const perm_job *job, places *state, unsigned k, perm_tally tally) {
    if (k <= 1) {
        return visit(job, state->p, tally);
    }
    tally = list(job, state, k - 1, tally);
    for (unsigned copy = 0; copy < k - 1 && !stopped(tally); copy++) {
        denes_next_copy(state, k, copy);
        tally = list(job, state, k - 1, tally);
    }
    return tally;
}

static perm_tally permute(const perm_job *job, uint32_t *p, unsigned levels, perm_tally tally) {
    places state;
    find_places(&state, p, job->n);
    return list(job, &state, levels, tally);
}

PERM_TEXTBOOK_GENERATOR(denes_recursive, PERM_DENES, permute)
