/* Compiles a candidate, which is a user's own generator, with the workload inlined at PERM_VISIT.
 * It works as C or as C++.
 *
 * The user's file is included first. No header comes before it, and only names that start with
 * perm_candidate, so it means the same as when it is compiled by itself. runner.h follows, in the
 * form that isolating.py gives it. */

/* The project's build defines this, but the user's file did not ask for it. GNU C enables it by
 * default anyway, unless the file selects a stricter standard. */
#ifndef __cplusplus
#undef _DEFAULT_SOURCE
#endif

static inline __attribute__((unused, always_inline)) void
perm_candidate_visit_any(const void *, __SIZE_TYPE__, unsigned);

static inline __attribute__((unused)) void perm_candidate_visit(const __UINT32_TYPE__ *p) {
    perm_candidate_visit_any(p, sizeof *p, 0);
}

/* The defaults. If the user's file defines macros of these names, those take their place. */
enum { PERM_CANDIDATE_BASE = 0, PERM_CANDIDATE_MIN_N = 1 };

#define PERM_VISIT(...)                                                                            \
    perm_candidate_visit_any((const void *)PERM_ELEMENTS((__VA_ARGS__)),                           \
                             PERM_ELEMENT_SIZE((__VA_ARGS__)), PERM_CANDIDATE_BASE)

/* NOLINTNEXTLINE(bugprone-suspicious-include): inlining needs one translation unit */
#include BENCH_CANDIDATE_SOURCE

enum { perm_candidate_base = PERM_CANDIDATE_BASE, perm_candidate_least_n = PERM_CANDIDATE_MIN_N };

#pragma pack()
/* NOLINTNEXTLINE(bugprone-suspicious-include) */
#include BENCH_CANDIDATE_RUNNER
