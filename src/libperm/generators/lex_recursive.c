/* Lexicographic order by recursion on the tail. A call leaves its tail in descending order, so the
 * next larger element for the head is at a known position, and needs no search. The exchanges are
 * the same as in the iterative form. */
#include "libperm/generators/generator.h"
#include "libperm/orders/exchange.h"

static perm_tally permute_tail(const perm_job *job, uint32_t *p, size_t head, size_t n,
                               perm_tally tally) {
    if (head + 1 >= n) {
        return visit(job, p, tally);
    }
    tally = permute_tail(job, p, head + 1, n, tally);
    for (size_t larger = n - 1; larger > head && !stopped(tally); larger--) {
        exchange(p, head, larger);
        reverse(p, head + 1, n - 1);
        tally = permute_tail(job, p, head + 1, n, tally);
    }
    return tally;
}

static perm_tally permute(const perm_job *job, uint32_t *p, unsigned levels, perm_tally tally) {
    return permute_tail(job, p, job->n - levels, job->n, tally);
}

PERM_TEXTBOOK_GENERATOR(lex_recursive, PERM_LEX, permute)
