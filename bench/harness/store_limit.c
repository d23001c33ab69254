/* An upper limit on the speed of the block generators. It only stores one register, as wide as the
 * instruction set in use allows, to aligned addresses in a buffer that stays in the L1 cache.
 * Nothing is loaded or computed. */
#include "contenders/parts/memory.h"
#include "harness/harness.h"

enum { BUFFER_BYTES = 8192 };

/* The stores are volatile so that the compiler neither drops them nor calls memset. */
#define DEFINE_STORES(name, width, target)                                                         \
    target static void name(uint8_t *buffer, uint64_t fills) {                                     \
        typedef uint64_t vector __attribute__((vector_size(width), may_alias));                    \
        const vector value = (vector){0} + fills * UINT64_C(0x9e3779b97f4a7c15);                   \
        volatile vector *const slots = (volatile vector *)buffer;                                  \
        for (; fills > 0; fills--) {                                                               \
            for (volatile vector *slot = slots; slot < slots + BUFFER_BYTES / (width);             \
                 slot += 16) {                                                                     \
                _Pragma("GCC unroll 16") for (int i = 0; i < 16; i++) {                            \
                    slot[i] = value;                                                               \
                }                                                                                  \
            }                                                                                      \
        }                                                                                          \
    }

DEFINE_STORES(store_16, 16, )
#ifdef __x86_64__
DEFINE_STORES(store_32, 32, __attribute__((target("avx2"))))
DEFINE_STORES(store_64, 64, __attribute__((target("avx512f"))))
#endif

static void fill(uint8_t *buffer, uint64_t fills) {
    switch (perm_isa_active()) {
#ifdef __x86_64__
    case PERM_ISA_AVX512:
        store_64(buffer, fills);
        break;
    case PERM_ISA_AVX2:
        store_32(buffer, fills);
        break;
#endif
    default:
        store_16(buffer, fills);
    }
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is perm_runner's */
static perm_tally run(const perm_job *job, uint32_t *p, perm_range range, perm_tally tally) {
    (void)p;
    _Alignas(64) uint8_t buffer[BUFFER_BYTES];
    /* count * n bytes, rounded up to whole buffers, in a form that cannot overflow. */
    fill(buffer, range.count / BUFFER_BYTES * job->n +
                     (range.count % BUFFER_BYTES * job->n + BUFFER_BYTES - 1) / BUFFER_BYTES);
    must_be_in_memory(buffer);
    return tally + range.count;
}

const bench_contender bench_store_limit = {
    .name = "store-limit", .form = "limit", .order = PERM_LEX, .runners = {[BENCH_BARRIER] = run}};
