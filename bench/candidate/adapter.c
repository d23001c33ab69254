/* Compiles a user's file with the workload inlined at PERM_VISIT, as C or as C++.
 *
 * The file comes first, after no header and no name but perm_candidate's own, so it means what it
 * means alone. The runner follows, as isolate.sh leaves it. */

/* That was the project's choice. GNU C has it by default, unless the file objects. */
#ifndef __cplusplus
#undef _DEFAULT_SOURCE
#endif

static inline __attribute__((unused, always_inline)) void
perm_candidate_visit_any(const void *, __SIZE_TYPE__, unsigned);

static inline __attribute__((unused)) void perm_candidate_visit(const __UINT32_TYPE__ *p) {
    perm_candidate_visit_any(p, sizeof *p, 0);
}

/* The defaults. The user's macros of these names hide them. */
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
