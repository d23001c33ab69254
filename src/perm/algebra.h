/* Computing with permutations. p holds each of 0..n-1 once, and p[x] is the image of x.
 *
 * n is at most UINT32_MAX, and arrays may be NULL when n is 0. Every function takes O(n) time
 * unless it says otherwise, and allocates nothing up to 4096 elements. All but perm_compose and
 * perm_inverse return PERM_ERR_NOT_PERMUTATION for any p that is not one. After an error the
 * outputs are unspecified. */
#ifndef PERM_ALGEBRA_H
#define PERM_ALGEBRA_H

#include <perm/status.h>

PERM_BEGIN_DECLS

/* Checks that p is a permutation of 0..n-1. If it is not, *position gets the first index whose
 * value is n or more, or has appeared before. `position` may be NULL. */
PERM_API perm_status perm_validate(const uint32_t *p, size_t n, size_t *position);

/* perm_compose sets out[x] = p[q[x]], and perm_inverse sets out[p[x]] = x. For both, `out` must not
 * overlap p, and out == p gives PERM_ERR_ARGUMENT. For perm_compose, `out` may be q.
 *
 * These two trust their input, because a check would cost as much as the work: call perm_validate
 * first on anything untrusted. perm_compose needs every q[x] to be below n, or it reads outside p.
 * perm_inverse never writes outside `out`: a value of n or more gives PERM_ERR_NOT_PERMUTATION. */
PERM_API perm_status perm_compose(const uint32_t *p, const uint32_t *q, size_t n, uint32_t *out);
PERM_API perm_status perm_inverse(const uint32_t *p, size_t n, uint32_t *out);

/* Counts the inversions, which are the pairs i < j with p[i] > p[j], in O(n log n) time. */
PERM_API perm_status perm_inversions(const uint32_t *p, size_t n, uint64_t *count);

/* Receives the positions i < j of one inversion. Returns true to continue, or false to stop. */
typedef bool (*perm_inversion_visitor)(size_t i, size_t j, void *context);

/* Calls `visit` for each inversion, sorted by i and then by j. It takes O(log n) time for each
 * element and each inversion, and allocates n values. Returns PERM_STOPPED if the visitor stopped
 * it. */
PERM_API perm_status perm_each_inversion(const uint32_t *p, size_t n, perm_inversion_visitor visit,
                                         void *context);

/* Receives one cycle, whose `length` elements are least, p[least], p[p[least]] and so on. Returns
 * true to continue, or false to stop. */
typedef bool (*perm_cycle_visitor)(uint32_t least, size_t length, void *context);

/* Calls `visit` for each cycle, fixed points included, in ascending order of their least elements.
 * Returns PERM_STOPPED if the visitor stopped it. */
PERM_API perm_status perm_each_cycle(const uint32_t *p, size_t n, perm_cycle_visitor visit,
                                     void *context);

/* Writes the cycles that perm_each_cycle would visit. Their elements go into `elements`, one cycle
 * after another, their lengths into `lengths`, and their number into *count. Both arrays need room
 * for n values. */
PERM_API perm_status perm_cycles(const uint32_t *p, size_t n, uint32_t *elements, uint32_t *lengths,
                                 size_t *count);

/* Counts the x with p[x] = x, and lists them in ascending order unless `points` is NULL. */
PERM_API perm_status perm_fixed_points(const uint32_t *p, size_t n, uint32_t *points,
                                       size_t *count);

/* Sets *sign to 1 if p is an even permutation, and to -1 if it is odd. */
PERM_API perm_status perm_sign(const uint32_t *p, size_t n, int *sign);

/* Sets *order to the least k > 0 for which p to the power k is the identity. Returns
 * PERM_ERR_OVERFLOW if k does not fit in 64 bits. */
PERM_API perm_status perm_element_order(const uint32_t *p, size_t n, uint64_t *order);

/* Copies the item at position i to position p[i] of out. Items have `size` bytes each, and out
 * must not overlap them. */
PERM_API perm_status perm_apply(const uint32_t *p, size_t n, const void *items, size_t size,
                                void *out);

PERM_END_DECLS
#endif
