/* Turns a user's perm_candidate into a runner, with the workload inlined at PERM_VISIT. It is also
 * compiled as C++. */

/* The workload's names get a prefix, so that the user's file may have its own `visit`. */
#define visit perm_workload_visit
#define visit_block perm_workload_visit_block
#define visit_columns perm_workload_visit_columns
#define stopped perm_workload_stopped
#define element perm_workload_element
#include "candidate/module.h"
#include "libperm/generators/generator.h"

#include <setjmp.h>

/* PERM_VISIT has no argument for these, and may be used from any function. */
static __attribute__((unused)) const perm_job *perm_candidate_job;
static jmp_buf perm_candidate_exit;
PERM_BEGIN_DECLS
__attribute__((used, visibility("hidden"))) perm_tally perm_candidate_tally;
PERM_END_DECLS

static inline __attribute__((unused)) uint64_t perm_candidate_element(const void *p, size_t size,
                                                                      unsigned j) {
    typedef uint16_t __attribute__((may_alias)) two;
    typedef uint32_t __attribute__((may_alias)) four;
    typedef uint64_t __attribute__((may_alias)) eight;
    return size == 1   ? ((const uint8_t *)p)[j]
           : size == 2 ? ((const two *)p)[j]
           : size == 4 ? ((const four *)p)[j]
                       : ((const eight *)p)[j];
}

static inline __attribute__((unused, always_inline)) void
perm_candidate_visit_any(const void *p, size_t size, unsigned base) {
#if defined(PERM_ONLY_COUNTS) && defined(BENCH_MARK_VISITS)
    /* The built-in generators count in a register. Here the count would live in memory, and cost a
     * fast candidate several times its own work. So the barrier is only marked, with a comment that
     * count_visits.sh turns into a count in a copy of this very assembly. */
    (void)size, (void)base;
    __asm__ volatile("# perm_candidate_mark" : : "r"(p) : "memory");
#else
#ifndef PERM_ONLY_COUNTS
    uint32_t converted[PERM_MAX_N];
    if (size != sizeof(uint32_t) || base != 0) {
        for (unsigned j = 0; j < perm_candidate_job->n; j++) {
            const uint64_t value = perm_candidate_element(p, size, j) - base;
            converted[j] = value < UINT32_MAX ? (uint32_t)value : UINT32_MAX;
        }
        p = converted;
    }
#endif
    (void)size, (void)base;
    perm_candidate_tally = visit(perm_candidate_job, (const uint32_t *)p, perm_candidate_tally);
    if (stopped(perm_candidate_tally)) {
        longjmp(perm_candidate_exit, 1);
    }
#endif
}

#undef visit
#undef visit_block
#undef visit_columns
#undef stopped
#undef element

/* The defaults. The user's macros of these names hide them. */
enum { PERM_CANDIDATE_BASE = 0, PERM_CANDIDATE_MIN_N = 1 };

static inline __attribute__((unused)) void perm_candidate_visit(const uint32_t *p) {
    perm_candidate_visit_any(p, sizeof *p, 0);
}

#ifdef __cplusplus
#define PERM_REQUIRE static_assert
#else
#define PERM_REQUIRE _Static_assert
#endif
#define PERM_VISIT(...)                                                                            \
    perm_candidate_visit_any((const void *)(__VA_ARGS__), PERM_ELEMENT_SIZE((__VA_ARGS__)),        \
                             PERM_CANDIDATE_BASE)
#include <perm/candidate.h>

perm_tally bench_candidate_runner(const perm_job *job, uint32_t *p, perm_range range,
                                  perm_tally tally) {
    (void)range; /* always all n! */
    for (unsigned j = 0; j < job->n; j++) {
        p[j] = j + bench_candidate_declares.base;
    }
    perm_candidate_job = job;
    perm_candidate_tally = tally;
    if (setjmp(perm_candidate_exit) == 0) {
        perm_candidate(p, job->n);
    }
    return perm_candidate_tally;
}

/* NOLINTNEXTLINE(bugprone-suspicious-include): inlining needs one translation unit */
#include BENCH_CANDIDATE_SOURCE

PERM_REQUIRE(PERM_CANDIDATE_BASE >> 1 == 0, "PERM_CANDIDATE_BASE must be 0 or 1");
PERM_REQUIRE(PERM_CANDIDATE_MIN_N + 0U <= 9, "PERM_CANDIDATE_MIN_N must be from 0 to 9");
const bench_candidate_traits bench_candidate_declares = {PERM_CANDIDATE_BASE, PERM_CANDIDATE_MIN_N};
