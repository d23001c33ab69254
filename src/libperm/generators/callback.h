/* The callback workload: each visit calls a function through a pointer. This is also how libperm
 * calls its users' visitors. */
#ifndef PERM_GENERATORS_CALLBACK_H
#define PERM_GENERATORS_CALLBACK_H

#include "libperm/generators/job.h"

#define PERM_WORKLOAD callback
#define PERM_CAN_STOP

static inline perm_tally visit(const perm_job *job, const uint32_t *p, perm_tally tally) {
    return job->visitor(p, job->n, job->context) ? PERM_TALLY_STOPPED : tally + 1;
}

static inline perm_tally visit_block(const perm_job *job, const uint8_t *rows, size_t count,
                                     perm_tally tally) {
    return job->block_visitor(rows, count, job->n, job->block_context) ? PERM_TALLY_STOPPED
                                                                       : tally + count;
}

static inline perm_tally visit_columns(const perm_job *job, const perm_columns *block,
                                       perm_tally tally) {
    return job->column_visitor(block, job->block_context) ? PERM_TALLY_STOPPED
                                                          : tally + block->count;
}

#endif
