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

// The baseline has a function to itself. Inside the benchmark's own loop, GCC makes it a third
// slower, which would flatter perm_visit.
[[gnu::noinline]] void visit_all(uint32_t *first, uint32_t *last) {
    do {
        benchmark::ClobberMemory(); // forces each permutation into memory
    } while (std::next_permutation(first, last));
}

void inlined(benchmark::State &state) {
    std::array<uint32_t, PERM_MAX_N> p{};
    std::iota(p.begin(), p.end(), 0);
    uint32_t *first = p.data();
    benchmark::DoNotOptimize(first);
    for ([[maybe_unused]] auto iteration : state) {
        visit_all(first, first + state.range(0));
    }
}

} // namespace

BENCHMARK(inlined)->Name("std::next_permutation")->DenseRange(11, 12);
BENCHMARK_CAPTURE(through_the_library, , PERM_LEX)->Name("perm_visit/lex")->DenseRange(11, 12);
BENCHMARK_CAPTURE(through_the_library, , PERM_HEAP)->Name("perm_visit/heap")->DenseRange(11, 12);
BENCHMARK_MAIN();
