/* Wraps the user's perm_candidate as a perm_runner. adapter.c includes this last, as C or C++. */
#include "candidate/module.h"
#include "libperm/generators/generator.h"

#include <setjmp.h>

#ifdef __cplusplus
#define PERM_REQUIRE static_assert
#else
#define PERM_REQUIRE _Static_assert
#endif
PERM_REQUIRE(perm_candidate_base >> 1 == 0, "PERM_CANDIDATE_BASE must be 0 or 1");
PERM_REQUIRE(perm_candidate_least_n + 0U <= 9, "PERM_CANDIDATE_MIN_N must be from 0 to 9");
const bench_candidate_traits bench_candidate_declares = {perm_candidate_base,
                                                         perm_candidate_least_n};

/* These are globals because PERM_VISIT has no argument for them, and may be used in any
 * function. */
static __attribute__((unused)) const perm_job *perm_running_job;
static jmp_buf perm_way_out;
PERM_BEGIN_DECLS
__attribute__((used, visibility("hidden"))) perm_tally perm_candidate_tally;
void perm_candidate(uint32_t *p, unsigned n);
PERM_END_DECLS

static inline __attribute__((unused)) uint64_t perm_element_at(const void *p, size_t size,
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
    /* The built-in generators count their visits in a register. Here the count would live in
     * memory, and cost a fast candidate several times its own work. So the visit is only a compiler
     * barrier with an assembly comment. count_visits.sh turns that comment into a count, in an
     * untimed copy of the same assembly. */
    (void)size, (void)base;
    __asm__ volatile("# perm_candidate_mark" : : "r"(p) : "memory");
#else
#ifndef PERM_ONLY_COUNTS
    uint32_t converted[PERM_MAX_N];
    if (size != sizeof(uint32_t) || base != 0) {
        for (unsigned j = 0; j < perm_running_job->n; j++) {
            const uint64_t value = perm_element_at(p, size, j) - base;
            converted[j] = value < UINT32_MAX ? (uint32_t)value : UINT32_MAX;
        }
        p = converted;
    }
#endif
    (void)size, (void)base;
    perm_candidate_tally = visit(perm_running_job, (const uint32_t *)p, perm_candidate_tally);
    if (stopped(perm_candidate_tally)) {
        longjmp(perm_way_out, 1);
    }
#endif
}

perm_tally bench_candidate_runner(const perm_job *job, uint32_t *p, perm_range range,
                                  perm_tally tally) {
#ifdef PERM_SET_UP
    if (range.count == 0) {
        PERM_SET_UP(job->n);
        return tally;
    }
#endif
    (void)range; /* a candidate always visits all n! permutations */
    for (unsigned j = 0; j < job->n; j++) {
        p[j] = j + bench_candidate_declares.base;
    }
    perm_running_job = job;
    perm_candidate_tally = tally;
    if (setjmp(perm_way_out) == 0) {
        perm_candidate(p, job->n);
    }
    return perm_candidate_tally;
}
