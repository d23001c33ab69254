/* The workload with which perm-count counts exchanges. It is never timed. */
#include "libperm/generators/job.h"

extern uint64_t bench_exchanges;

#define PERM_WORKLOAD exchanges
#define PERM_ON_EXCHANGE() (bench_exchanges++)

static inline perm_tally visit(const perm_job *job, const uint32_t *p, perm_tally tally) {
    (void)job;
    (void)p;
    return tally + 1;
}
