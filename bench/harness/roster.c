#include "candidate/module.h"
#include "harness/harness.h"
#include "libperm/core/absent.h"

#include <dlfcn.h>
#include <string.h>

static bench_contender candidate = {
    .name = "candidate", .form = "candidate", .order = BENCH_NO_ORDER};

bool bench_is_candidate(const bench_contender *contender) {
    return contender == &candidate;
}

#define DECLARE(id, workload, constant) PERM_MAY_BE_ABSENT PERM_RUNNER(id, workload);
#define RUNNER(id, workload, constant) PERM_RUNNER_NAME(id, workload),
BENCH_WORKLOADS(DECLARE, std_next_permutation_steady)
static const bench_contender steady_baseline = {
    .name = "std-next-permutation-steady",
    .form = "twin",
    .order = PERM_LEX,
    .runners = {BENCH_WORKLOADS(RUNNER, std_next_permutation_steady)}};

/* Loads a candidate, which is one shared library for each workload. In a single binary, the copies
 * of its non-static functions would clash. A library's path is the pattern with the workload's name
 * in place of the last `*`. If there is no `*`, the name and ".so" are appended. */
bool bench_load_candidate(const char *pattern, bench_message problem) {
    const char *star = strrchr(pattern, '*');
    const int head = (int)(star ? (size_t)(star - pattern) : strlen(pattern));
    for (int workload = 0; workload < BENCH_WORKLOAD_COUNT; workload++) {
        char path[4096];
        snprintf(path, sizeof path, "%.*s%s%s", head, pattern, bench_workloads[workload]->name,
                 star ? star + 1 : ".so");
        void *module = dlopen(path, RTLD_NOW | RTLD_LOCAL);
        void *symbol = module ? dlsym(module, "bench_candidate_runner") : NULL;
        const bench_candidate_traits *traits =
            symbol ? dlsym(module, "bench_candidate_declares") : NULL;
        if (!traits) {
            snprintf(problem, BENCH_MESSAGE_SIZE, "%s", dlerror());
            return false;
        }
        candidate.least_n = traits->least_n;
        memcpy((void *)&candidate.runners[workload], (const void *)&symbol, sizeof symbol);
    }
    return true;
}

/* Returns the contender lex-pruned, or NULL unless a user's workload has perm_work_prefix. */
static const bench_contender *pruned(void) {
    static bench_contender contender = {.name = "lex-pruned", .form = "pruned", .order = PERM_LEX};
    bool has_any = false;
    for (int workload = 0; workload < BENCH_WORKLOAD_COUNT; workload++) {
        const bench_own_rules *user_rules = bench_workloads[workload]->own;
        contender.runners[workload] = user_rules ? user_rules->pruned : NULL;
        has_any |= user_rules && user_rules->pruned;
    }
    return has_any ? &contender : NULL;
}

static const bench_contender *further_at(size_t index) {
    const bench_contender *further[] = {&bench_store_limit, &steady_baseline,
                                        candidate.runners[0] ? &candidate : NULL, pruned()};
    for (size_t i = 0; i < sizeof further / sizeof further[0]; i++) {
        if (further[i] && index-- == 0) {
            return further[i];
        }
    }
    return NULL;
}

const bench_contender *bench_roster_at(size_t index) {
    const bench_contender *(*const tables[])(size_t) = {bench_contender_at, bench_listing_at,
                                                        further_at};
    for (size_t table = 0; table < sizeof tables / sizeof tables[0]; table++) {
        for (size_t row = 0; tables[table](row); row++) {
            if (index-- == 0) {
                return tables[table](row);
            }
        }
    }
    return NULL;
}

const bench_contender *bench_roster_find(const char *name) {
    size_t index = 0;
    while (bench_roster_at(index) && strcmp(name, bench_roster_at(index)->name) != 0) {
        index++;
    }
    return bench_roster_at(index);
}
