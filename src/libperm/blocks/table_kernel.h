/* The SIMD kernels for the orders without a window (denes, plain and insertion), written with the
 * operations of vector.h. */
#include "libperm/blocks/kernels.h"
#include "libperm/blocks/translate.h"

TARGET void FOR_ISA(perm_pick)(const uint8_t *from, unsigned n, const uint8_t *positions,
                               size_t size, uint8_t *out) {
    if (n <= 16) {
        translate(false, load_row(from), positions, out, size);
    } else {
        translate(true, load_row(from), positions, out, size);
    }
}

/* Each 16-byte lane makes one row. A store may write past its row, and the next one overwrites
 * that. */
KERNEL_PART void rename_rows(bool wide, row from, size_t n, const uint8_t *names, uint8_t *out) {
    static const uint8_t unchanged[16] = {16, 17, 18, 19};
    _Static_assert(PERM_MAX_N == 20, "all elements above a lane's must keep their names");
    row table = {.high = broadcast(unchanged)};
#pragma GCC unroll 4
    for (size_t offset = 0; offset < (size_t)PERM_CHUNK_ROWS * PERM_NAMES;
         offset += sizeof(vector)) {
        memcpy(&table.low, names + offset, sizeof(vector));
        const row renamed = compose(wide, table, from);
        for (size_t lane = 0; lane < sizeof(vector) / 16; lane++, out += n) {
            store_lane(renamed.low, lane, out);
            if (wide) {
                store_lane(renamed.high, lane, out + 16);
            }
        }
    }
}

TARGET void FOR_ISA(perm_rename)(const uint8_t *from, unsigned n, const uint8_t *names,
                                 uint8_t *out) {
    if (n <= 16) {
        rename_rows(false, load_row(from), n, names, out);
    } else {
        rename_rows(true, load_row(from), n, names, out);
    }
}
