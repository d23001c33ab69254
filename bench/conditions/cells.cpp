/* The listings in every cell of the grid, as contenders named LISTING:ARRAY:EXCHANGE:LEVEL:VISIT.
 * A cell's timed build stands in the place of `barrier`, whichever visit it has. */
#include "conditions/grid.h"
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
extern "C" {
BENCH_VISITING_BUILDS(VISITING_RUNNERS)
BENCH_CELLS(TIMED_RUNNERS)
}

static bench_contender cell(const char *name, perm_order order, perm_runner timed,
                            perm_runner visiting, const int *elements) {
    bench_contender contender = {name, "listing", order, 0, 0, {}, elements};
    contender.runners[BENCH_BARRIER] = timed;
    contender.runners[BENCH_CALLBACK] = visiting;
    return contender;
}

#define ROW(id, name, order, build, array, visiting, label)                                        \
    cell(name ":" label, order, run_##id##_##build, run_##id##_##visiting, &the_##array[1]),
#define ROWS(build, array, visiting, label) BENCH_LISTINGS(ROW, build, array, visiting, label)
static const bench_contender cells[] = {BENCH_CELLS(ROWS)};

const bench_contender *bench_listing_at(size_t index) {
    return index < sizeof cells / sizeof cells[0] ? &cells[index] : nullptr;
}
