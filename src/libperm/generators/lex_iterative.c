/* Lexicographic order by stepping to the next permutation until there is none. This is Vesel's
 * Algorithm 3, the row "leksikografsko" in Table 2. */
#include "libperm/generators/generator.h"
#include "libperm/orders/lex_step.h"

static perm_tally permute(const perm_job *job, uint32_t *p, unsigned levels, perm_tally tally) {
    uint32_t *tail = p + (job->n - levels);
    do {
        tally = visit(job, p, tally);
    } while (!stopped(tally) && lex_step(tail, levels, false));
    return tally;
}

PERM_TEXTBOOK_GENERATOR(lex_iterative, PERM_LEX, permute)
