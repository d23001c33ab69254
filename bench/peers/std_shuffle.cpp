#include "peers/std_shuffle.h"

#include "libperm/random/xoshiro.h"

#include <algorithm>
#include <numeric>
#include <random>

void bench_std_random(uint32_t *p, size_t n) {
    static std::mt19937_64 engine;
    std::iota(p, p + n, 0);
    std::shuffle(p, p + n, engine);
}

namespace {
/* libperm's random engine, inlined and held in registers just as it is in perm_shuffle. */
struct xoshiro {
    using result_type = uint64_t;
    perm_rng rng;
    static constexpr result_type min() {
        return 0;
    }
    static constexpr result_type max() {
        return UINT64_MAX;
    }
    result_type operator()() {
        return next_word(&rng);
    }
};
} // namespace

void bench_std_random_with(perm_rng *rng, uint32_t *p, size_t n) {
    xoshiro engine{*rng};
    std::iota(p, p + n, 0);
    std::shuffle(p, p + n, engine);
    *rng = engine.rng;
}
