/* Plain changes without recursion. Each element has a counter of its moves, and each step moves the
 * largest element that has not finished its sweep. */
#include "libperm/generators/generator.h"
#include "libperm/generators/places.h"

static perm_tally permute(const perm_job *job, uint32_t *p, unsigned levels, perm_tally tally) {
    const int largest = (int)job->n - 1, smallest = (int)(job->n - levels);
    places state;
    find_places(&state, p, job->n);
    int moves[PERM_MAX_N] = {0};
    tally = visit(job, p, tally);
    int element = largest;
    while (element >= smallest && !stopped(tally)) {
        if (moves[element] < element) {
            plain_move(&state, (unsigned)element);
            moves[element]++;
            tally = visit(job, p, tally);
            element = largest;
        } else {
            moves[element] = 0;
            state.heading[element] = -state.heading[element];
            element--;
        }
    }
    return tally;
}

PERM_TEXTBOOK_GENERATOR(plain_iterative, PERM_PLAIN, permute)
