#include "contenders/contenders.h"

#include "libperm/core/absent.h"
#include "libperm/generators/table.h"

#include <string.h>

#define DECLARE_RULES(unused, name, constant) extern const bench_workload_rules bench_rules_##name;
#define RULES(unused, name, constant) &bench_rules_##name,
BENCH_WORKLOADS(DECLARE_RULES, )
const bench_workload_rules *const bench_workloads[] = {BENCH_WORKLOADS(RULES, )};

#define DECLARE_RUNNER(id, workload, constant) PERM_MAY_BE_ABSENT PERM_RUNNER(id, workload);
#define DECLARE(id, name, order, form) BENCH_WORKLOADS(DECLARE_RUNNER, id)
PERM_GENERATORS(DECLARE)
BENCH_PEERS(DECLARE)

#define RUNNER(id, workload, constant) PERM_RUNNER_NAME(id, workload),
#define ROW(id, name, order, form) {name, #form, order, 0, {BENCH_WORKLOADS(RUNNER, id)}, NULL},
static const bench_contender contenders[] = {PERM_GENERATORS(ROW) BENCH_PEERS(ROW)};

bench_workload bench_find_workload(const char *name) {
    int workload = 0;
    while (workload < BENCH_WORKLOAD_COUNT && strcmp(name, bench_workloads[workload]->name) != 0) {
        workload++;
    }
    return (bench_workload)workload;
}

bool bench_has_kernel(const bench_contender *contender) {
    return strcmp(contender->form, "block") == 0 || strcmp(contender->form, "columns") == 0;
}

bool bench_prunes(const bench_contender *contender) {
    return strcmp(contender->form, "pruned") == 0;
}

const bench_contender *bench_contender_at(size_t index) {
    return index < sizeof contenders / sizeof contenders[0] ? &contenders[index] : NULL;
}

const bench_contender *bench_find_contender(const char *name) {
    const bench_contender *contender;
    for (size_t i = 0; (contender = bench_contender_at(i)); i++) {
        if (strcmp(name, contender->name) == 0) {
            break;
        }
    }
    return contender;
}
