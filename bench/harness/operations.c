/* Benchmarks of single libperm calls, and of the same operations in GSL and the C++ library. */
#include "harness/harness.h"
#include "peers/std_shuffle.h"

#include <perm/perm.h>
#include <string.h>

#ifdef BENCH_HAVE_GSL
#include <gsl/gsl_permutation.h>
#include <gsl/gsl_randist.h>
#endif

/* The calls cycle through a pool of random inputs, too many for the branch predictor to learn. */
enum { SMALL_N = 20, LARGE_N = 1000, POOL_ELEMENTS = 8000 };

typedef struct pool {
    unsigned n, inputs;
    perm_order order;
    perm_rng rng;
    uint32_t p[POOL_ELEMENTS], q[LARGE_N], out[LARGE_N];
    size_t wide_p[POOL_ELEMENTS], wide_q[LARGE_N], wide_out[LARGE_N]; /* the same, for GSL */
    uint64_t ranks[POOL_ELEMENTS / SMALL_N];
    uint64_t number;
    void *gsl_generator;
} pool;

static uint32_t *input(pool *data, size_t i) {
    return data->p + i * data->n;
}

static void libperm_rank(pool *data, size_t i) {
    perm_rank(data->order, input(data, i), data->n, &data->number);
}

static void libperm_unrank(pool *data, size_t i) {
    perm_unrank(data->order, data->n, data->ranks[i], data->out);
}

static void libperm_random(pool *data, size_t i) {
    (void)i;
    perm_random(&data->rng, data->out, data->n);
}

static void std_random(pool *data, size_t i) {
    (void)i;
    bench_std_random(data->out, data->n);
}

static void std_xoshiro_random(pool *data, size_t i) {
    (void)i;
    bench_std_random_with(&data->rng, data->out, data->n);
}

static void libperm_compose(pool *data, size_t i) {
    perm_compose(input(data, i), data->q, data->n, data->out);
}

static void libperm_inverse(pool *data, size_t i) {
    perm_inverse(input(data, i), data->n, data->out);
}

static void libperm_inversions(pool *data, size_t i) {
    perm_inversions(input(data, i), data->n, &data->number);
}

#ifdef BENCH_HAVE_GSL
#define AS_GSL(elements) (&(gsl_permutation){data->n, elements})

static void gsl_random(pool *data, size_t i) {
    (void)i;
    gsl_permutation_init(AS_GSL(data->wide_out));
    gsl_ran_shuffle(data->gsl_generator, data->wide_out, data->n, sizeof(size_t));
}

/* GSL applies its first factor first. */
static void gsl_compose(pool *data, size_t i) {
    gsl_permutation_mul(AS_GSL(data->wide_out), AS_GSL(data->wide_q),
                        AS_GSL(data->wide_p + i * data->n));
}

static void gsl_inverse(pool *data, size_t i) {
    gsl_permutation_inverse(AS_GSL(data->wide_out), AS_GSL(data->wide_p + i * data->n));
}

static void gsl_inversions(pool *data, size_t i) {
    data->number = gsl_permutation_inversions(AS_GSL(data->wide_p + i * data->n));
}
#endif

/* These check the answer for input i against the operation's definition. */

static bool is_rank(pool *data, size_t i) {
    return perm_unrank(data->order, data->n, data->number, data->out) == PERM_OK &&
           memcmp(data->out, input(data, i), data->n * sizeof *data->out) == 0;
}

static bool has_rank(pool *data, size_t i) {
    return perm_rank(data->order, data->out, data->n, &data->number) == PERM_OK &&
           data->number == data->ranks[i];
}

static bool is_permutation(pool *data, size_t i) {
    (void)i;
    return perm_validate(data->out, data->n, NULL) == PERM_OK;
}

static bool is_product(pool *data, size_t i) {
    bool right = true;
    for (unsigned x = 0; x < data->n; x++) {
        right &= data->out[x] == input(data, i)[data->q[x]];
    }
    return right;
}

static bool is_inverse(pool *data, size_t i) {
    bool right = true;
    for (unsigned x = 0; x < data->n; x++) {
        right &= data->out[input(data, i)[x]] == x;
    }
    return right;
}

static bool is_inversion_count(pool *data, size_t i) {
    const uint32_t *p = input(data, i);
    uint64_t count = 0;
    for (unsigned right = 0; right < data->n; right++) {
        for (unsigned left = 0; left < right; left++) {
            count += p[left] > p[right];
        }
    }
    return count == data->number;
}

typedef struct operation {
    const char *name;
    /* An operation is timed at both sizes. If this is NULL, it is libperm's, and is timed in each
     * order instead. */
    const char *library;
    void (*call)(pool *data, size_t i);
    bool (*check)(pool *data, size_t i);
} operation;

static const operation operations[] = {
    {"rank", NULL, libperm_rank, is_rank},
    {"unrank", NULL, libperm_unrank, has_rank},
    {"random", "libperm", libperm_random, is_permutation},
    {"compose", "libperm", libperm_compose, is_product},
    {"inverse", "libperm", libperm_inverse, is_inverse},
    {"inversions", "libperm", libperm_inversions, is_inversion_count},
    {"random", "std", std_random, is_permutation},
    {"random", "std-xoshiro", std_xoshiro_random, is_permutation},
#ifdef BENCH_HAVE_GSL
    {"random", "gsl", gsl_random, is_permutation},
    {"compose", "gsl", gsl_compose, is_product},
    {"inverse", "gsl", gsl_inverse, is_inverse},
    {"inversions", "gsl", gsl_inversions, is_inversion_count},
#endif
};

/* Names the benchmark with that index, and returns its operation, or NULL past the last index. */
static const operation *describe(size_t index, bench_operation_name *name) {
    for (size_t row = 0; row < sizeof operations / sizeof operations[0]; row++) {
        const operation *entry = &operations[row];
        const size_t variants = entry->library ? 2 : PERM_ORDER_COUNT;
        if (index < variants) {
            *name = (bench_operation_name){
                entry->name, entry->library ? entry->library : perm_order_name((perm_order)index),
                entry->library && index == 1 ? LARGE_N : SMALL_N};
            return entry;
        }
        index -= variants;
    }
    return NULL;
}

static void fill_pool(pool *data, const bench_operation_name *name) {
    *data = (pool){.n = name->n, .inputs = POOL_ELEMENTS / name->n};
    perm_order_from_name(name->variant, &data->order);
    perm_rng_seed(&data->rng, 1);
    perm_random(&data->rng, data->q, data->n);
    for (size_t i = 0; i < data->inputs; i++) {
        perm_random(&data->rng, input(data, i), data->n);
        data->ranks[i] = perm_rng_next(&data->rng) % perm_factorial(SMALL_N);
    }
    for (size_t j = 0; j < POOL_ELEMENTS; j++) {
        data->wide_p[j] = data->p[j];
        data->wide_q[j % data->n] = data->q[j % data->n];
    }
#ifdef BENCH_HAVE_GSL
    static gsl_rng *generator; /* taus2 is faster than GSL's default, mt19937 */
    data->gsl_generator = generator = generator ? generator : gsl_rng_alloc(gsl_rng_taus2);
#endif
}

static bool answer_is_right(const operation *timed, pool *data, size_t i) {
    if (timed->library && strcmp(timed->library, "gsl") == 0) {
        for (unsigned x = 0; x < data->n; x++) {
            data->out[x] = (uint32_t)data->wide_out[x];
        }
    }
    return timed->check(data, i);
}

static void time_operation(shim_state *state, const void *argument) {
    static pool data;
    bench_operation_name name;
    const operation *timed = describe(*(const size_t *)argument, &name);
    if (!timed) {
        shim_fail(state, "no such operation");
        return;
    }
    fill_pool(&data, &name);
    timed->call(&data, 0);
    if (!answer_is_right(timed, &data, 0)) {
        shim_fail(state, "a wrong answer before timing");
        return;
    }
    while (shim_keep_running(state, data.inputs)) {
        for (size_t i = 0; i < data.inputs; i++) {
            timed->call(&data, i);
        }
    }
    if (!answer_is_right(timed, &data, data.inputs - 1)) {
        shim_fail(state, "a wrong answer while timed");
    }
}

bool bench_operation_at(size_t index, bench_operation_name *name) {
    return describe(index, name) != NULL;
}

void bench_register_operation(size_t index, int64_t iterations) {
    bench_operation_name name;
    if (describe(index, &name)) {
        char text[128];
        snprintf(text, sizeof text, "%s/%s/%u", name.operation, name.variant, name.n);
        shim_register(text, time_operation, &index, sizeof index, iterations, SHIM_THREAD_CPU);
    }
}
