/* The contenders of perm-conditions. Each of the article's listings is built in every cell of the
 * grid in meson.build, and named LISTING:ARRAY:EXCHANGE:LEVEL:VISIT. A cell's timed build is
 * registered as the `barrier` workload, even if it omits the visit. The whole grid also has
 * libperm's textbook generators without optimisation, named GENERATOR:libperm:-O0. */
#include "conditions/grid.h"
#include "libperm/generators/table.h"
#include "listings/runner.h"

#include <vector>

using array_parameter = int *;
using vector_parameter = std::vector<int> &;
alignas(64) static int the_array[PERM_MAX_N + 1];
static std::vector<int> the_vector(PERM_MAX_N + 1);

#define RUNNER(id, name, order, build, array)                                                      \
    LISTING_RUNNER(id, build, array##_parameter, the_##array)
#define VISITING_RUNNERS(build, array) BENCH_LISTINGS(RUNNER, build, array)
#define TIMED_RUNNERS(build, array, visiting, label) BENCH_LISTINGS(RUNNER, build, array)
#define LIBRARY_RUNNERS(id, name, order, form)                                                     \
    PERM_RUNNER(id, unoptimised);                                                                  \
    PERM_RUNNER(id, callback);
extern "C" {
BENCH_UNOPTIMISED_GENERATORS(LIBRARY_RUNNERS)
BENCH_VISITING_BUILDS(VISITING_RUNNERS)
BENCH_CELLS(TIMED_RUNNERS)
}

static bench_contender cell(const char *name, const char *form, perm_order order, perm_runner timed,
                            perm_runner visiting, const int *elements) {
    bench_contender contender = {name, form, order, 0, {}, elements};
    contender.runners[BENCH_BARRIER] = timed;
    contender.runners[BENCH_CALLBACK] = visiting;
    return contender;
}

#define ROW(id, name, order, build, array, visiting, label)                                        \
    cell(name ":" label, "listing", order, run_##id##_##build, run_##id##_##visiting,              \
         &the_##array[1]),
#define ROWS(build, array, visiting, label) BENCH_LISTINGS(ROW, build, array, visiting, label)
#define LIBRARY_ROW(id, name, order, form)                                                         \
    cell(name ":libperm:-O0", #form, order, PERM_RUNNER_NAME(id, unoptimised),                     \
         PERM_RUNNER_NAME(id, callback), nullptr),
static const bench_contender cells[] = {BENCH_CELLS(ROWS)
                                            BENCH_UNOPTIMISED_GENERATORS(LIBRARY_ROW)};

const bench_contender *bench_listing_at(size_t index) {
    return index < sizeof cells / sizeof cells[0] ? &cells[index] : nullptr;
}
