/* The kernels and readers with 64-byte vectors in plain C, in the place of SSSE3's. A machine
 * without AVX-512 so tests all of that code but its instructions. */
#include <stddef.h>
#include <stdint.h>

#define FOR_ISA(name) name##_ssse3
#define TARGET
typedef uint8_t vector __attribute__((vector_size(64)));

#define EACH_BYTE(value)                                                                           \
    vector result;                                                                                 \
    for (size_t i = 0; i < sizeof result; i++) {                                                   \
        result[i] = (uint8_t)(value);                                                              \
    }                                                                                              \
    return result

static vector splat(char byte) {
    EACH_BYTE(byte);
}

static vector broadcast(const uint8_t *bytes) {
    EACH_BYTE(bytes[i % 16]);
}

static vector pick(vector low, vector control) {
    EACH_BYTE(low[i / 16 * 16 + control[i] % 16]);
}

static vector pick_wide(vector low, vector high, vector control) {
    EACH_BYTE((control[i] < 16 ? low : high)[i / 16 * 16 + control[i] % 16]);
}

static vector least_words(vector a, vector b) {
    EACH_BYTE((a[i & ~1U] + 256 * a[i | 1] < b[i & ~1U] + 256 * b[i | 1] ? a : b)[i]);
}

#include "libperm/blocks/vector.h"

#include "contenders/parts/column_derangements.h"
#include "contenders/parts/column_tours.h"
#include "libperm/blocks/column_kernel.h"
#include "libperm/blocks/row_kernel.h"
#include "libperm/blocks/table_kernel.h"
