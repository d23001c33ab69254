/* The fastest way to visit permutations one at a time. The visitor is inlined into an unrolled
 * loop, which keeps the four elements that change most often (a "quad") in one vector register, and
 * writes each permutation with one store. Call perm_visit_unrolled, at the end of this file. */
#ifndef PERM_UNROLLED_H
#define PERM_UNROLLED_H

#include <perm/chunks.h>
#include <perm/generate.h>

#define PERM_ALWAYS_INLINE static inline __attribute__((always_inline))

typedef uint32_t perm_quad __attribute__((vector_size(16)));
typedef uint32_t perm_quad_in_row __attribute__((vector_size(16), aligned(4), may_alias));

#ifdef __clang__
#define PERM_QUAD_PICK(quad, a, b, c, d) __builtin_shufflevector(quad, quad, a, b, c, d)
#else
#define PERM_QUAD_PICK(quad, a, b, c, d)                                                           \
    __builtin_shuffle(quad, __extension__(perm_quad){a, b, c, d})
#endif

/* Hides from the optimiser where a quad's elements came from. GCC would otherwise build each row
 * from the scalars again, in several instructions instead of one shuffle. */
#if defined(__SSE2__)
#define PERM_QUAD_OPAQUE(quad) __asm__("" : "+x"(quad))
#elif defined(__aarch64__)
#define PERM_QUAD_OPAQUE(quad) __asm__("" : "+w"(quad))
#else
#define PERM_QUAD_OPAQUE(quad) ((void)0)
#endif

/* The 24 permutations of four elements in each order, as indices into the first permutation. */
/* clang-format off */
#define PERM_QUADS_HEAP(X) \
    X(0,1,2,3) X(1,0,2,3) X(2,0,1,3) X(0,2,1,3) X(1,2,0,3) X(2,1,0,3) \
    X(3,1,0,2) X(1,3,0,2) X(0,3,1,2) X(3,0,1,2) X(1,0,3,2) X(0,1,3,2) \
    X(0,2,3,1) X(2,0,3,1) X(3,0,2,1) X(0,3,2,1) X(2,3,0,1) X(3,2,0,1) \
    X(3,2,1,0) X(2,3,1,0) X(1,3,2,0) X(3,1,2,0) X(2,1,3,0) X(1,2,3,0)
#define PERM_QUADS_LEX(X) \
    X(0,1,2,3) X(0,1,3,2) X(0,2,1,3) X(0,2,3,1) X(0,3,1,2) X(0,3,2,1) \
    X(1,0,2,3) X(1,0,3,2) X(1,2,0,3) X(1,2,3,0) X(1,3,0,2) X(1,3,2,0) \
    X(2,0,1,3) X(2,0,3,1) X(2,1,0,3) X(2,1,3,0) X(2,3,0,1) X(2,3,1,0) \
    X(3,0,1,2) X(3,0,2,1) X(3,1,0,2) X(3,1,2,0) X(3,2,0,1) X(3,2,1,0)
#define PERM_QUADS_SWAP(X) \
    X(0,1,2,3) X(1,0,2,3) X(1,2,0,3) X(2,1,0,3) X(0,2,1,3) X(2,0,1,3) \
    X(2,1,3,0) X(1,2,3,0) X(1,3,2,0) X(3,1,2,0) X(2,3,1,0) X(3,2,1,0) \
    X(0,2,3,1) X(2,0,3,1) X(2,3,0,1) X(3,2,0,1) X(0,3,2,1) X(3,0,2,1) \
    X(0,1,3,2) X(1,0,3,2) X(1,3,0,2) X(3,1,0,2) X(0,3,1,2) X(3,0,1,2)
/* clang-format on */

/* Visits a chunk (see <perm/chunks.h>) without unrolling. This is for a chunk that the range covers
 * only in part, and for n < 6. Returns false if the visitor stopped. */
PERM_ALWAYS_INLINE bool perm_unrolled_part(const perm_chunks *chunks, uint32_t *p, unsigned n,
                                           perm_visitor visitor, void *context) {
    for (size_t row = chunks->begin; row < chunks->end; row++) {
        for (unsigned j = 0; j < n; j++) {
            p[j] = chunks->first_row[chunks->positions[row * n + j]];
        }
        if (visitor(p, n, context)) {
            return false;
        }
    }
    return true;
}

/* Visits a whole chunk, as 30 groups of 24 rows. Within a group, only the four positions from
 * `busy` on change. The two from `calm` on change between groups. Returns false if the visitor
 * stopped. */
PERM_ALWAYS_INLINE bool perm_unrolled_whole(perm_order order, const perm_chunks *chunks,
                                            uint32_t *p, unsigned n, perm_visitor visitor,
                                            void *context) {
    const size_t busy = order == PERM_LEX ? n - 4 : 0;
    const size_t calm = order == PERM_LEX ? n - 6 : 4;
    uint32_t first[PERM_MAX_N];
    for (size_t j = 0; j < PERM_MAX_N; j++) {
        p[j] = first[j] = chunks->first_row[j];
    }
    const uint8_t *positions = chunks->positions;
    for (unsigned group = 0; group < PERM_CHUNK_ROWS / 24; group++, positions += (size_t)24 * n) {
        perm_quad quad = {first[positions[busy]], first[positions[busy + 1]],
                          first[positions[busy + 2]], first[positions[busy + 3]]};
        PERM_QUAD_OPAQUE(quad);
        p[calm] = first[positions[calm]];
        p[calm + 1] = first[positions[calm + 1]];
#define PERM_VISIT_QUAD(a, b, c, d)                                                                \
    *(perm_quad_in_row *)(p + busy) = PERM_QUAD_PICK(quad, a, b, c, d);                            \
    if (visitor(p, n, context)) {                                                                  \
        return false;                                                                              \
    }
        if (order == PERM_HEAP) {
            PERM_QUADS_HEAP(PERM_VISIT_QUAD)
        } else if (order == PERM_LEX) {
            PERM_QUADS_LEX(PERM_VISIT_QUAD)
        } else {
            PERM_QUADS_SWAP(PERM_VISIT_QUAD)
        }
#undef PERM_VISIT_QUAD
    }
    return true;
}

/* As perm_visit_unrolled, in the caller's array of PERM_MAX_N elements, which ends up holding the
 * last permutation visited. */
PERM_ALWAYS_INLINE perm_status perm_visit_unrolled_in(uint32_t *p, perm_order order, unsigned n,
                                                      perm_range range, perm_visitor visitor,
                                                      void *context) {
    if (!p || !visitor || !perm_order_name(order)) {
        return PERM_ERR_ARGUMENT;
    }
    if (order != PERM_HEAP && order != PERM_LEX && order != PERM_SWAP) {
        return PERM_ERR_UNSUPPORTED;
    }
    perm_chunks chunks;
    perm_status status = perm_chunks_start(&chunks, order, n, range);
    if (status != PERM_OK) {
        return status;
    }
    do {
        bool go_on = chunks.end - chunks.begin == PERM_CHUNK_ROWS
                         ? perm_unrolled_whole(order, &chunks, p, n, visitor, context)
                         : perm_unrolled_part(&chunks, p, n, visitor, context);
        if (!go_on) {
            return PERM_STOPPED;
        }
    } while (perm_chunks_next(&chunks));
    return PERM_OK;
}

/* Aligned storage for one permutation, with room to start it up to seven elements in. */
typedef struct perm_row_room {
    uint32_t elements[PERM_MAX_N + 7] __attribute__((aligned(64)));
} perm_row_room;

/* Returns where in `room` to keep the permutation, so that the store of the quad is aligned. On
 * some cores, a store that crosses a 32-byte boundary takes twice as long. */
PERM_ALWAYS_INLINE uint32_t *perm_row_in(perm_row_room *room, perm_order order, unsigned n) {
    return room->elements + (order == PERM_LEX ? (0U - n) % 8 : 0);
}

/* As perm_visit, for PERM_HEAP, PERM_LEX and PERM_SWAP; other orders give PERM_ERR_UNSUPPORTED.
 * For full speed pass a constant order and a `static inline` visitor, and compile with -O3. */
PERM_ALWAYS_INLINE perm_status perm_visit_unrolled(perm_order order, unsigned n, perm_range range,
                                                   perm_visitor visitor, void *context) {
    perm_row_room room = {{0}};
    return perm_visit_unrolled_in(perm_row_in(&room, order, n), order, n, range, visitor, context);
}

#endif
