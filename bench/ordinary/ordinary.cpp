// Seven everyday benchmarks, on which `calibrate --pair-only` measures how often the regression
// check is wrong. An iteration does UNITS units of work, and benchmark number SLOWED does EXTRA
// more. Those numbers are stored as data, so all such builds have the same machine code. SHIFT
// moves the code by that many bytes.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <map>
#include <numeric>
#include <random>
#include <string>
#include <unordered_map>
#include <vector>

#ifndef SLOWED
#define SLOWED (-1)
#define EXTRA 0
#endif
#ifdef SHIFT
#define AS_TEXT(number) #number
#define TEXT_OF(macro) AS_TEXT(macro)
asm(".text\n.skip " TEXT_OF(SHIFT));
#endif

namespace {

struct Plan {
    int units, slowed, extra;
};
const volatile Plan plan = {UNITS, SLOWED, EXTRA};

template <class Unit> void repeat(benchmark::State &state, int number, Unit unit) {
    const int units = plan.units + (number == plan.slowed ? plan.extra : 0);
    while (state.KeepRunning()) {
        for (int i = 0; i < units; ++i) {
            benchmark::DoNotOptimize(unit());
            benchmark::ClobberMemory();
        }
    }
}

std::vector<uint32_t> random_numbers(size_t count) {
    std::vector<uint32_t> numbers(count);
    std::generate(numbers.begin(), numbers.end(), std::minstd_rand());
    return numbers;
}

void sort(benchmark::State &state) {
    const auto numbers = random_numbers(128);
    auto sorted = numbers;
    repeat(state, 0, [&] {
        sorted = numbers;
        std::sort(sorted.begin(), sorted.end());
        return sorted.data();
    });
}

void sum(benchmark::State &state) {
    const auto numbers = random_numbers(4096);
    repeat(state, 1, [&] { return std::accumulate(numbers.begin(), numbers.end(), uint64_t{0}); });
}

void copy(benchmark::State &state) {
    std::vector<char> from(1 << 16, 'x');
    std::vector<char> to(from.size());
    repeat(state, 2, [&] { return std::memcpy(to.data(), from.data(), from.size()); });
}

template <class Map> void look_up(benchmark::State &state, int number) {
    const auto keys = random_numbers(128);
    Map map;
    for (const uint32_t key : keys) {
        map[key] = key;
    }
    repeat(state, number, [&] {
        uint32_t total = 0;
        for (const uint32_t key : keys) {
            total += map.find(key)->second;
        }
        return total;
    });
}

void tree(benchmark::State &state) {
    look_up<std::map<uint32_t, uint32_t>>(state, 3);
}

void table(benchmark::State &state) {
    look_up<std::unordered_map<uint32_t, uint32_t>>(state, 4);
}

void text(benchmark::State &state) {
    const auto numbers = random_numbers(64);
    repeat(state, 5, [&] {
        std::string line;
        for (const uint32_t number : numbers) {
            line += std::to_string(number);
        }
        return line.size();
    });
}

void hash(benchmark::State &state) {
    const auto numbers = random_numbers(1024);
    repeat(state, 6, [&] {
        uint64_t mixed = 0;
        for (const uint32_t number : numbers) {
            mixed = (mixed ^ number) * 1099511628211U;
        }
        return mixed;
    });
}

} // namespace

BENCHMARK(sort);
BENCHMARK(sum);
BENCHMARK(copy);
BENCHMARK(tree);
BENCHMARK(table);
BENCHMARK(text);
BENCHMARK(hash);
BENCHMARK_MAIN();
