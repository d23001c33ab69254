/* Macros that define the tuned generators: the unrolled, block and column forms. Each is just a
 * public libperm call with the workload as its visitor, so a user's own code gets the speed that is
 * measured. */
#ifndef PERM_GENERATORS_TUNED_H
#define PERM_GENERATORS_TUNED_H

#include "libperm/generators/generator.h"

#include <perm/unrolled.h>

#include <string.h>

typedef struct tuned_walk {
    const perm_job *job;
    perm_tally tally;
    perm_tally final_tally;
    uint64_t rows_left;
    uint32_t *last_row;
} tuned_walk;

static inline tuned_walk start_walk(const perm_job *job, uint32_t *p, perm_range range,
                                    perm_tally tally) {
    tuned_walk walk = {job, tally, tally + range.count, range.count, NULL};
    walk.last_row = p;
    return walk;
}

static inline int visit_tuned_row(const uint32_t *p, unsigned n, void *context) {
    tuned_walk *walk = context;
    (void)n;
    walk->tally = visit(walk->job, p, walk->tally);
    return stopped(walk->tally);
}

/* Returns whether a block of `count` rows ends the range. Its last row must then be copied out,
 * since a runner leaves the last permutation in its array. */
static inline bool is_last_block(tuned_walk *walk, size_t count) {
#ifdef PERM_ONLY_COUNTS
    /* The tally already counts the rows, and a second counter would cost a store for each block. */
    return walk->tally + count == walk->final_tally;
#else
    return (walk->rows_left -= count) == 0;
#endif
}

static inline int visit_tuned_block(const uint8_t *rows, size_t count, unsigned n, void *context) {
    tuned_walk *walk = context;
    if (is_last_block(walk, count)) {
        for (unsigned j = 0; j < n; j++) {
            walk->last_row[j] = rows[(count - 1) * n + j];
        }
    }
    walk->tally = visit_block(walk->job, rows, count, walk->tally);
    return stopped(walk->tally);
}

static inline int visit_tuned_columns(const perm_columns *block, void *context) {
    tuned_walk *walk = context;
    if (is_last_block(walk, block->count)) {
        for (unsigned j = 0; j < block->n; j++) {
            walk->last_row[j] = block->column[j][block->count - 1];
        }
    }
    walk->tally = visit_columns(walk->job, block, walk->tally);
    return stopped(walk->tally);
}

#define PERM_UNROLLED_GENERATOR(id, order)                                                         \
    PERM_GENERATOR(id) {                                                                           \
        tuned_walk walk = start_walk(job, p, range, tally);                                        \
        perm_row_room room = {{0}};                                                                \
        uint32_t *const row = perm_row_in(&room, order, job->n);                                   \
        perm_visit_unrolled_in(row, order, job->n, range, visit_tuned_row, &walk);                 \
        memcpy(p, row, job->n * sizeof *p);                                                        \
        return walk.tally;                                                                         \
    }

#define PERM_BLOCK_GENERATOR(id, order)                                                            \
    PERM_GENERATOR(id) {                                                                           \
        tuned_walk walk = start_walk(job, p, range, tally);                                        \
        perm_visit_blocks(order, job->n, range, visit_tuned_block, &walk);                         \
        return walk.tally;                                                                         \
    }

#define PERM_COLUMN_GENERATOR(id, order)                                                           \
    PERM_GENERATOR(id) {                                                                           \
        tuned_walk walk = start_walk(job, p, range, tally);                                        \
        perm_visit_columns(order, job->n, range, visit_tuned_columns, &walk);                      \
        return walk.tally;                                                                         \
    }

#endif
