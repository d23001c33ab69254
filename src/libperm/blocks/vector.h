/* Byte shuffles, for any instruction set that has them. A vector_<isa>.h defines, before this:
 *
 *   FOR_ISA(name), TARGET           a function's name, and the attribute that enables the set
 *   vector                          the register type
 *   splat(byte)                     one byte everywhere
 *   broadcast(bytes)                16 bytes in every lane
 *   pick(low, control)              bytes of `low`, for controls below 16
 *   pick_wide(low, high, control)   bytes of `low` then `high`, for controls below 32 */
#include <stdbool.h>
#include <string.h>

#define KERNEL_PART static inline TARGET __attribute__((always_inline))

/* A row of up to 32 bytes, repeated in every 16-byte lane. `high` is used only when the row is
 * "wide", which means n > 16. */
typedef struct row {
    vector low, high;
} row;

KERNEL_PART row load_row(const uint8_t *bytes) {
    return (row){broadcast(bytes), broadcast(bytes + 16)};
}

KERNEL_PART vector look_up(bool wide, row table, vector indices) {
    return wide ? pick_wide(table.low, table.high, indices) : pick(table.low, indices);
}

/* Returns the row whose element j is outer[inner[j]]. */
KERNEL_PART row compose(bool wide, row outer, row inner) {
    return (row){look_up(wide, outer, inner.low), look_up(wide, outer, inner.high)};
}

KERNEL_PART void store_lane(vector bytes, size_t lane, uint8_t *out) {
    typedef uint8_t sixteen __attribute__((vector_size(16)));
    const union {
        vector whole;
        sixteen lanes[sizeof(vector) / 16];
    } parts = {bytes};
    const sixteen part = parts.lanes[lane];
    memcpy(out, &part, sizeof part);
}

KERNEL_PART void translate_vector(bool wide, row table, const uint8_t *in, uint8_t *out) {
    vector bytes;
    memcpy(&bytes, in, sizeof bytes);
    bytes = look_up(wide, table, bytes);
    memcpy(out, &bytes, sizeof bytes);
}
