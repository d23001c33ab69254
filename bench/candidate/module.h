/* The symbols that a candidate's shared library exports to the harness. */
#ifndef BENCH_CANDIDATE_MODULE_H
#define BENCH_CANDIDATE_MODULE_H

#include "libperm/generators/job.h"

PERM_BEGIN_DECLS

typedef struct bench_candidate_traits {
    unsigned base, least_n;
} bench_candidate_traits;

PERM_API extern const bench_candidate_traits bench_candidate_declares;

PERM_API perm_tally bench_candidate_runner(const perm_job *job, uint32_t *p, perm_range range,
                                           perm_tally tally);

PERM_END_DECLS
#endif
