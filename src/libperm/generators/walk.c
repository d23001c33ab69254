/* Lets a textbook generator cover any range of ranks, although it can only run whole levels of its
 * recursion. */
#include "libperm/generators/job.h"
#include "libperm/orders/levels.h"

/* Returns the greatest number of levels whose complete run starts at range.first and fits in the
 * range. *length gets the number of permutations in that run. */
static unsigned longest_run(perm_order order, unsigned n, perm_range range, uint64_t *length) {
    const bool widest_first = perm_rules_of(order)->innermost_level_is_widest;
    unsigned levels = 0;
    *length = 1;
    while (levels < n) {
        uint64_t longer = *length * (widest_first ? n - levels : levels + 1);
        if (range.first % longer != 0 || longer > range.count) {
            break;
        }
        *length = longer;
        levels++;
    }
    return levels;
}

/* Sets p to the array from which a run of `levels` levels starts, if its first visit has `rank`. */
static void start_run(perm_order order, unsigned n, uint64_t rank, unsigned levels, uint32_t *p) {
    if (perm_rules_of(order)->after_run) {
        perm_levels_descend(order, n, rank, levels, p);
    } else {
        perm_unrank(order, n, rank, p);
    }
}

perm_tally perm_walk(perm_order order, perm_level_runner run_levels, bool (*stopped)(perm_tally),
                     const perm_job *job, uint32_t *p, perm_range range, perm_tally tally) {
    while (range.count > 0) {
        uint64_t length;
        unsigned levels = longest_run(order, job->n, range, &length);
        start_run(order, job->n, range.first, levels, p);
        tally = run_levels(job, p, levels, tally);
        if (stopped(tally)) {
            break;
        }
        range = (perm_range){range.first + length, range.count - length};
    }
    return tally;
}

void perm_end_state(perm_order order, unsigned n, perm_range range, uint32_t *p) {
    if (!perm_rules_of(order)->ends_past_last_row) {
        perm_unrank(order, n, range.first + range.count - 1, p);
        return;
    }
    /* Such a generator goes on exchanging after its last visit, at every level of its last run. So
     * find that run, and apply its net effect. */
    uint64_t length;
    unsigned levels = longest_run(order, n, range, &length);
    while (length < range.count) {
        range = (perm_range){range.first + length, range.count - length};
        levels = longest_run(order, n, range, &length);
    }
    start_run(order, n, range.first, levels, p);
    perm_levels_skip(order, levels, p);
}
