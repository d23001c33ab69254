/* Include this in a generator of your own, in C or C++, to race it: permbench run --candidate FILE
 *
 * Before the #include, the file may define:
 *
 *   PERM_CANDIDATE_BASE     as 1, if its values are 1..n. p then holds 1..n on entry.
 *   PERM_CANDIDATE_MIN_N    the least n that it handles, up to 9. */
#ifndef PERM_CANDIDATE_H
#define PERM_CANDIDATE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* You define this. p holds 0..n-1 on entry. Use PERM_VISIT once for each permutation, in any
 * order, on p or on any other array of n integers of any type, from any function in the file.
 * In C++ that may be a container with data(). */
void perm_candidate(uint32_t *p, unsigned n);

/* In C, a pointer to anything but an integer stands for uint32_t. */
#ifdef __cplusplus
extern "C++" {
template <class perm_type> perm_type *perm_candidate_elements(perm_type *p) {
    return p;
}
template <class perm_type> auto perm_candidate_elements(perm_type &&p) -> decltype(p.data()) {
    return p.data();
}
}
#define PERM_ELEMENTS(p) perm_candidate_elements(p)
#define PERM_ELEMENT_SIZE(p) (sizeof *PERM_ELEMENTS(p))
#else
#define PERM_ELEMENTS(p) (p)
#define PERM_SIZE_IF(type) const volatile type * : sizeof(type) /* NOLINT(bugprone-macro-*) */
#define PERM_ELEMENT_SIZE(p)                                                                       \
    _Generic((const volatile __typeof__(*(p)) *)0, PERM_SIZE_IF(char), PERM_SIZE_IF(signed char),  \
             PERM_SIZE_IF(unsigned char), PERM_SIZE_IF(short), PERM_SIZE_IF(unsigned short),       \
             PERM_SIZE_IF(long), PERM_SIZE_IF(unsigned long), PERM_SIZE_IF(long long),             \
             PERM_SIZE_IF(unsigned long long), default                                             \
             : sizeof(uint32_t))
#endif

/* permbench inlines the workload here. Built any other way, the file calls the first of these for
 * elements of four bytes, and the second for others. */
#ifndef PERM_VISIT
void perm_candidate_visit(const uint32_t *p);
void perm_candidate_visit_sized(const void *p, size_t element_size);
#define PERM_VISIT(p)                                                                              \
    (PERM_ELEMENT_SIZE(p) == sizeof(uint32_t)                                                      \
         ? perm_candidate_visit((const uint32_t *)PERM_ELEMENTS(p))                                \
         : perm_candidate_visit_sized(PERM_ELEMENTS(p), PERM_ELEMENT_SIZE(p)))
#endif

#ifdef __cplusplus
}
#endif
#endif
