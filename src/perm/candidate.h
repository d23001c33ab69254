/* Include this in a permutation generator of your own, in C or C++, to time it against the others:
 * permbench run --candidate FILE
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

/* You define this function, which generates all n! permutations in any order. p holds 0..n-1 on
 * entry. Call PERM_VISIT(array) once for each permutation, from any function in the file. The array
 * may be p, or any other array of n integers of any type. In C++ it may also be a container that
 * has data(). */
void perm_candidate(uint32_t *p, unsigned n);

/* Helpers for PERM_VISIT, which find the address of an array's elements and the size of one. In C,
 * a pointer to anything but an integer type is treated as a pointer to uint32_t. */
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

/* permbench defines PERM_VISIT itself, to inline the work that is done on each permutation. If you
 * build the file in any other way, PERM_VISIT calls these functions, which you must supply: the
 * first for elements of four bytes, and the second for other sizes. */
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
