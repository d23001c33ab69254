// Times perm_visit as a user's program would call it, through the shared library, and compares it
// with a loop over std::next_permutation. This is an ordinary Google Benchmark program, to be run
// with `permbench run --program`.
#include <benchmark/benchmark.h>
#include <perm/generate.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace {

int do_nothing(const uint32_t * /*p*/, unsigned /*n*/, void * /*context*/) {
    return 0;
}

void through_the_library(benchmark::State &state, perm_order order) {
    const auto n = static_cast<unsigned>(state.range(0));
    for ([[maybe_unused]] auto iteration : state) {
        if (perm_visit(order, n, perm_all(n), do_nothing, nullptr) != PERM_OK) {
            state.SkipWithError("perm_visit did not reach the end");
        }
    }
}

void inlined(benchmark::State &state) {
    const auto n = static_cast<unsigned>(state.range(0));
    std::array<uint32_t, PERM_MAX_N> p{};
    std::iota(p.begin(), p.end(), 0);
    uint32_t *address = p.data();
    benchmark::DoNotOptimize(address); // so that ClobberMemory forces each permutation into memory
    for ([[maybe_unused]] auto iteration : state) {
        do {
            benchmark::ClobberMemory();
        } while (std::next_permutation(p.begin(), p.begin() + n));
    }
}

} // namespace

BENCHMARK(inlined)->Name("std::next_permutation")->DenseRange(11, 12);
BENCHMARK_CAPTURE(through_the_library, , PERM_LEX)->Name("perm_visit/lex")->DenseRange(11, 12);
BENCHMARK_CAPTURE(through_the_library, , PERM_HEAP)->Name("perm_visit/heap")->DenseRange(11, 12);
BENCHMARK_MAIN();
