/* Maps an array of bytes through a lookup table, with the operations of vector.h. */
#ifndef PERM_BLOCKS_TRANSLATE_H
#define PERM_BLOCKS_TRANSLATE_H

/* The loop is unrolled nine times. Whenever a chunk of 720 rows fills a whole number of vectors,
 * that number is a multiple of 9. */
enum { VECTORS_PER_TURN = 9, TURN_BYTES = VECTORS_PER_TURN * sizeof(vector) };

/* out[i] = table[in[i]] for `size` bytes, rounded up to a whole vector. */
KERNEL_PART void translate(bool wide, row table, const uint8_t *in, uint8_t *out, size_t size) {
    const uint8_t *const turns_end = out + size / TURN_BYTES * TURN_BYTES, *const end = out + size;
    for (; out < turns_end; in += TURN_BYTES, out += TURN_BYTES) {
#pragma GCC unroll 9
        for (size_t offset = 0; offset < TURN_BYTES; offset += sizeof(vector)) {
            translate_vector(wide, table, in + offset, out + offset);
        }
    }
#pragma GCC unroll 1
    for (; out < end; in += sizeof(vector), out += sizeof(vector)) {
        translate_vector(wide, table, in, out);
    }
}

#endif
