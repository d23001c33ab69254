/* Ready-made visitors that find the sum, the minimum or the maximum of your perm_work over all
 * permutations, and a permutation that has the best value. For an example, see the fastest.c that
 * `permbench run --workload` writes.
 *
 * Include this after you have defined the functions of <perm/work.h>. For each optional function
 * that you define, first define its macro: PERM_WORK_HAS_SETUP, PERM_WORK_HAS_ROWS,
 * PERM_WORK_HAS_COLUMNS or PERM_WORK_HAS_PREFIX. */
#ifndef PERM_SEARCH_H
#define PERM_SEARCH_H

#include <perm/prefixes.h>
#include <perm/unrolled.h>
#include <perm/work.h>

typedef PERM_WORK_TYPE perm_value;

PERM_ALWAYS_INLINE bool perm_add_doubles(double a, double b, double *sum) {
    *sum = a + b;
    return false;
}

#ifndef PERM_WORK_COMBINE
#define PERM_WORK_COMBINE sum
#endif
#define PERM_SEARCH_JOIN_(a, b) a##b
#define PERM_SEARCH_JOIN(a, b) PERM_SEARCH_JOIN_(a, b)

/* For each value type: its least value, its greatest value, and a way to add that tells whether the
 * sum has wrapped around. */
#define PERM_SEARCH_TYPE_uint64_t(pick) pick(0, UINT64_MAX, __builtin_add_overflow)
#define PERM_SEARCH_TYPE_int64_t(pick) pick(INT64_MIN, INT64_MAX, __builtin_add_overflow)
#define PERM_SEARCH_TYPE_double(pick) pick(-__builtin_inf(), __builtin_inf(), perm_add_doubles)
#define PERM_SEARCH_TYPE PERM_SEARCH_JOIN(PERM_SEARCH_TYPE_, PERM_WORK_TYPE)
#define PERM_SEARCH_LEAST(least, greatest, adding) least
#define PERM_SEARCH_GREATEST(least, greatest, adding) greatest
#define PERM_SEARCH_ADDING(least, greatest, adding) adding

enum { perm_search_sum, perm_search_min, perm_search_max };
#define PERM_SEARCH_IS(kind) (PERM_SEARCH_JOIN(perm_search_, PERM_WORK_COMBINE) == (kind))

/* The combined value before the first permutation: 0 for a sum, and the type's worst value for min
 * and max. */
#define PERM_SEARCH_START                                                                          \
    (PERM_SEARCH_IS(perm_search_min)   ? (perm_value)PERM_SEARCH_TYPE(PERM_SEARCH_GREATEST)        \
     : PERM_SEARCH_IS(perm_search_max) ? (perm_value)PERM_SEARCH_TYPE(PERM_SEARCH_LEAST)           \
                                       : (perm_value)0)

/* Returns whether `value` is strictly better than `best`. For a sum, it never is. */
PERM_ALWAYS_INLINE bool perm_value_beats(perm_value value, perm_value best) {
    return PERM_SEARCH_IS(perm_search_min)   ? value < best
           : PERM_SEARCH_IS(perm_search_max) ? value > best
                                             : false;
}

/* Combines two values. If a sum of integers wraps around, it adds 1 or -1 to `wraps`. */
PERM_ALWAYS_INLINE perm_value perm_value_fold(perm_value so_far, perm_value value, int64_t *wraps) {
    if (!PERM_SEARCH_IS(perm_search_sum)) {
        return perm_value_beats(value, so_far) ? value : so_far;
    }
    perm_value sum;
    if (__builtin_expect(PERM_SEARCH_TYPE(PERM_SEARCH_ADDING)(so_far, value, &sum), 0)) {
        *wraps += value > 0 ? 1 : -1;
    }
    return sum;
}

PERM_ALWAYS_INLINE perm_value perm_value_combine(perm_value so_far, perm_value value) {
    int64_t ignored = 0;
    return perm_value_fold(so_far, value, &ignored);
}

/* These two call perm_work for each permutation of a block. */
PERM_ALWAYS_INLINE perm_value perm_fold_rows(const uint8_t *rows, size_t count, unsigned n,
                                             int64_t *wraps) {
    perm_value combined = PERM_SEARCH_START;
    for (size_t row = 0; row < count; row++) {
        uint32_t p[PERM_MAX_N];
        /* A copy of fixed length is faster. It may read into the block's padding. */
        for (unsigned j = 0; j < PERM_MAX_N; j++) {
            p[j] = rows[row * n + j];
        }
        combined = perm_value_fold(combined, perm_work(p, n), wraps);
    }
    return combined;
}

PERM_ALWAYS_INLINE perm_value perm_fold_columns(const perm_columns *block, int64_t *wraps) {
    uint32_t p[PERM_MAX_N];
    for (unsigned j = 0; j < block->n; j++) {
        p[j] = block->column[j][0];
    }
    perm_value combined = PERM_SEARCH_START;
    for (size_t row = 0; row < block->count; row++) {
        for (unsigned j = block->varying_begin; j < block->varying_end; j++) {
            p[j] = block->column[j][row];
        }
        combined = perm_value_fold(combined, perm_work(p, block->n), wraps);
    }
    return combined;
}

/* Default versions of the optional functions that you have not defined. */
#ifndef PERM_WORK_HAS_SETUP
PERM_WORK_OPTIONAL void perm_work_setup(unsigned n) {
    (void)n;
}
#endif

#ifndef PERM_WORK_HAS_PREFIX
PERM_WORK_OPTIONAL bool perm_work_prefix(const uint32_t *p, unsigned length, unsigned n,
                                         perm_value so_far) {
    (void)p, (void)length, (void)n, (void)so_far;
    return true;
}
#endif

#ifndef PERM_WORK_HAS_ROWS
PERM_WORK_OPTIONAL perm_value perm_work_rows(const uint8_t *rows, size_t count, unsigned n) {
    int64_t ignored = 0;
    return perm_fold_rows(rows, count, n, &ignored);
}
#endif

#ifndef PERM_WORK_HAS_COLUMNS
PERM_WORK_OPTIONAL perm_value perm_work_columns(const perm_columns *block) {
    int64_t ignored = 0;
    return perm_fold_columns(block, &ignored);
}
#endif

/* The state of a search. Create it with perm_search_start, and pass its address as the context of
 * one of the visitors below. */
typedef struct perm_search {
    perm_value value; /* the sum, minimum or maximum so far */
    uint64_t visited; /* the number of permutations visited */
    perm_range best;  /* for min and max, the ranks of the visit that gave `value` */
    int64_t wraps; /* the true sum is `value` + `wraps` * 2^64, so this is 0 if it fits its type */
} perm_search;

static inline perm_search perm_search_start(void) {
    const perm_search search = {PERM_SEARCH_START, 0, {0, 1}, 0};
    return search;
}

/* Updates the search with `value`, the combined value of the next `count` permutations. Returns 0,
 * so that the walk continues. */
PERM_ALWAYS_INLINE int perm_search_add(void *context, perm_value value, size_t count) {
    perm_search *search = (perm_search *)context;
    if (PERM_SEARCH_IS(perm_search_sum)) {
        search->value = perm_value_fold(search->value, value, &search->wraps);
    } else if (__builtin_expect(perm_value_beats(value, search->value), 0)) {
        search->value = value;
        search->best.first = search->visited;
        search->best.count = count;
    }
    search->visited += count;
    return 0;
}

/* The visitors. Pass perm_search_row to perm_visit or perm_visit_unrolled, perm_search_rows to
 * perm_visit_blocks, and perm_search_columns to perm_visit_columns. The walk must start at rank
 * 0. */
static inline int perm_search_row(const uint32_t *p, unsigned n, void *search) {
    return perm_search_add(search, perm_work(p, n), 1);
}

static inline int perm_search_rows(const uint8_t *rows, size_t count, unsigned n, void *search) {
#ifdef PERM_WORK_HAS_ROWS
    return perm_search_add(search, perm_work_rows(rows, count, n), count);
#else
    int64_t *wraps = &((perm_search *)search)->wraps;
    return perm_search_add(search, perm_fold_rows(rows, count, n, wraps), count);
#endif
}

static inline int perm_search_columns(const perm_columns *block, void *search) {
#ifdef PERM_WORK_HAS_COLUMNS
    return perm_search_add(search, perm_work_columns(block), block->count);
#else
    int64_t *wraps = &((perm_search *)search)->wraps;
    return perm_search_add(search, perm_fold_columns(block, wraps), block->count);
#endif
}

/* The visitor for perm_visit_prefixes, whose order is PERM_LEX. It skips the prefixes that
 * perm_work_prefix rejects. */
static inline perm_prefix_choice perm_search_prefix(const uint32_t *p, unsigned length, unsigned n,
                                                    void *context) {
    perm_search *search = (perm_search *)context;
    if (length < n) {
        return perm_work_prefix(p, length, n, search->value) ? PERM_PREFIX_GO_ON : PERM_PREFIX_SKIP;
    }
    const perm_value before = search->value;
    perm_search_row(p, n, search);
    /* `visited` leaves out the skipped permutations, so the rank has to be computed. */
    if (perm_value_beats(search->value, before)) {
        perm_rank(PERM_LEX, p, n, &search->best.first);
    }
    return PERM_PREFIX_GO_ON;
}

/* After a search for min or max, writes to p a permutation that has the best value. `order` must be
 * the one that was walked. A block visitor knows only which block held that value, so this calls
 * perm_work again on each permutation of that block. */
static inline void perm_search_best(const perm_search *search, perm_order order, unsigned n,
                                    uint32_t *p) {
    perm_search within_block = perm_search_start();
    for (uint64_t i = 0; i < search->best.count; i++) {
        perm_unrank(order, n, search->best.first + i, p);
        perm_search_row(p, n, &within_block);
    }
    perm_unrank(order, n, search->best.first + within_block.best.first, p);
}

#endif
