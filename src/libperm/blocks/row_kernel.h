/* The SIMD kernel of perm_visit_blocks, written with the operations of vector.h.
 *
 * All chunks have the same pattern, and differ only in which element plays which part. So the next
 * chunk is this one with its elements renamed. With the table of new names in every 16-byte lane,
 * one shuffle and one store rewrite a whole vector of packed rows in place. Only the first chunk
 * reads the table of positions, which halves what must stay in the L1 cache. */
#include "libperm/blocks/kernels.h"
#include "libperm/blocks/odometer.h"
#include "libperm/blocks/translate.h"

_Static_assert(PERM_CHUNK_ROWS *PERM_MAX_N + PERM_BLOCK_PADDING <= PERM_CHUNK_BYTES,
               "the padding must fit in the buffers");

/* A permutation together with its inverse. */
typedef struct frame {
    row forward, backward;
} frame;

KERNEL_PART frame load_frame(const perm_chunk_step *step) {
    return (frame){load_row(step->forward), load_row(step->backward)};
}

/* Returns the frame that results from rearranging the positions of a by b. */
KERNEL_PART frame followed_by(bool wide, frame a, frame b) {
    return (frame){compose(wide, a.forward, b.forward), compose(wide, b.backward, a.backward)};
}

KERNEL_PART frame frame_of(const uint8_t *bytes, unsigned n) {
    perm_chunk_step both = {{0}, {0}};
    for (unsigned j = 0; j < n; j++) {
        both.forward[j] = bytes[j];
        both.backward[bytes[j]] = (uint8_t)j;
    }
    return load_frame(&both);
}

/* A group is the 56 chunks that levels 7 and 8 count through. Relative to the group's first row,
 * the renamings from chunk to chunk are the same in every group. They are computed once, so that
 * moving to the next chunk stores nothing and does not advance the cursor's counter. */
enum { GROUP_CHUNKS = 7 * 8, LEVEL_ABOVE_GROUP = 9 };

typedef struct group_plan {
    /* renaming[i] leads into chunk i. It is given in positions of the group's first row. */
    uint8_t renaming[GROUP_CHUNKS][PERM_CHUNK_ROW_BYTES];
    frame to_last; /* from the group's first chunk to its last */
} group_plan;

/* Fills the plan, and returns the first row of the cursor's group. The cursor is at chunk number
 * `current` of that group. */
KERNEL_PART frame plan_group(bool wide, const perm_chunks *chunks, size_t current,
                             group_plan *plan) {
    const frame here = frame_of(chunks->first_row, chunks->n);
    frame first = here, to_chunk = followed_by(wide, here, (frame){here.backward, here.forward});
    for (unsigned i = 1; i < GROUP_CHUNKS; i++) {
        const size_t index = i % 7 ? step_index(7, i % 7 - 1) : step_index(8, i / 7 - 1);
        const frame next = followed_by(wide, to_chunk, load_frame(&chunks->steps[index]));
        const row renaming = compose(wide, next.forward, to_chunk.backward);
        memcpy(plan->renaming[i], &renaming.low, 16);
        memcpy(plan->renaming[i] + 16, &renaming.high, 16);
        to_chunk = next;
        if (i == current) {
            first = followed_by(wide, here, (frame){next.backward, next.forward});
        }
    }
    plan->to_last = to_chunk;
    return first;
}

KERNEL_PART perm_status walk_chunks(bool wide, perm_chunks *chunks, uint8_t *out,
                                    perm_block_visitor visitor, void *context) {
    const unsigned n = chunks->n;
    const size_t size = (size_t)chunks->rows * n;
    translate(wide, load_row(chunks->first_row), chunks->positions, out, size);
    if (visitor(out + (size_t)chunks->begin * n, chunks->end - chunks->begin, n, context)) {
        return PERM_STOPPED;
    }
    group_plan plan;
    size_t next = (size_t)chunks->run[8] * 7 + chunks->run[7];
    frame first = plan_group(wide, chunks, next++, &plan);
    /* Forces the plan to stay in memory. GCC would otherwise hold it in registers, and save and
     * restore them around each visit. */
    __asm__("" : : "r"(&plan) : "memory");
    for (uint64_t remaining = chunks->remaining; remaining > 0; next = 0) {
        if (next == 0) {
            const perm_chunk_step *step = next_step(chunks, LEVEL_ABOVE_GROUP);
            first = followed_by(wide, followed_by(wide, first, plan.to_last), load_frame(step));
            memcpy(plan.renaming[0], step->forward, sizeof step->forward);
        }
        for (; next < GROUP_CHUNKS && remaining > 0; next++) {
            const row renamed = compose(wide, load_row(plan.renaming[next]), first.backward);
            translate(wide, compose(wide, first.forward, renamed), out, out, size);
            const size_t count = remaining < PERM_CHUNK_ROWS ? (size_t)remaining : PERM_CHUNK_ROWS;
            remaining -= count;
            if (visitor(out, count, n, context)) {
                return PERM_STOPPED;
            }
        }
    }
    return PERM_OK;
}

TARGET perm_status FOR_ISA(perm_rows)(perm_chunks *chunks, uint8_t *out, perm_block_visitor visitor,
                                      void *context) {
    return chunks->n <= 16 ? walk_chunks(false, chunks, out, visitor, context)
                           : walk_chunks(true, chunks, out, visitor, context);
}
