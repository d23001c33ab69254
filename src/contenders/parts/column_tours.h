/* Finds the cheapest round trip in a block of columns, a whole vector of trips at a time. It uses
 * the operations of libperm/blocks/vector.h, and least_words(a, b), the minimum of each pair of
 * 16-bit numbers.
 *
 * The window is the six varying columns. A shuffle looks up 16 entries, and six cities make 15
 * pairs. So each city of the window gets a code, chosen so that the XOR of two codes identifies the
 * pair. The distance matrix must be symmetric. */
#include "contenders/parts/column_readers.h"
#include "contenders/parts/distances.h"

typedef uint8_t bytes __attribute__((vector_size(sizeof(vector))));
typedef uint16_t words __attribute__((vector_size(sizeof(vector))));

enum { WIDTH = PERM_VARYING_COLUMNS };

typedef struct leg_tables {
    row code_of_city;
    vector between_codes;
    row into_window, out_of_window; /* distances from the cities before and after the window */
} leg_tables;

KERNEL_PART leg_tables tables_for(const uint8_t *const *window, uint8_t before, uint8_t after) {
    static const uint8_t codes[WIDTH] = {0, 1, 2, 4, 8, 15};
    uint8_t city[WIDTH], code_of_city[32] = {0}, between_codes[16] = {0};
    for (size_t a = 0; a < WIDTH; a++) {
        city[a] = window[a][0];
        code_of_city[city[a]] = codes[a];
    }
#pragma GCC unroll 6
    for (size_t a = 0; a < WIDTH; a++) {
#pragma GCC unroll 6
        for (size_t b = 0; b < a; b++) {
            between_codes[codes[a] ^ codes[b]] = bench_distance[city[a]][city[b]];
        }
    }
    return (leg_tables){load_row(code_of_city), broadcast(between_codes),
                        load_row(bench_distance[before]), load_row(bench_distance[after])};
}

/* Adds up the seven legs that touch the window, for one vector of rows from row `first_row` on.
 * Each 16-bit word of the result is the smaller cost of two neighbouring rows. */
KERNEL_PART vector cost_rows(bool wide, leg_tables tables, const uint8_t *const *window,
                             size_t first_row) {
    vector city[WIDTH], code[WIDTH];
    bytes leg[WIDTH + 2] = {{0}};
#pragma GCC unroll 6
    for (size_t k = 0; k < WIDTH; k++) {
        memcpy(&city[k], window[k] + first_row, sizeof(vector));
        code[k] = look_up(wide, tables.code_of_city, city[k]);
        leg[k] = (bytes)(k == 0 ? look_up(wide, tables.into_window, city[0])
                                : pick(tables.between_codes, code[k - 1] ^ code[k]));
    }
    leg[WIDTH] = (bytes)look_up(wide, tables.out_of_window, city[WIDTH - 1]);
    /* The sum of two legs fits in a byte, but that of seven does not. So the bytes of two
     * neighbouring rows are added as one 16-bit word. The high row is also summed separately, and
     * subtracting it leaves the low row's sum. */
    words both = {0}, high = {0};
#pragma GCC unroll 4
    for (size_t k = 0; k <= WIDTH; k += 2) {
        const words two_legs = (words)(leg[k] + leg[k + 1]);
        both += two_legs;
        high += two_legs >> 8;
    }
    return least_words((vector)(both - (high << 8)), (vector)high);
}

KERNEL_PART uint16_t cheapest_window(bool wide, const perm_columns *block, uint8_t before,
                                     uint8_t after) {
    const uint8_t *const *window = block->column + block->varying_begin;
    const leg_tables tables = tables_for(window, before, after);
    /* The last vector may overlap the one before it. */
    const size_t last = block->count - sizeof(vector);
    vector least = cost_rows(wide, tables, window, last);
    for (size_t first_row = 0; first_row < last; first_row += sizeof(vector)) {
        least = least_words(least, cost_rows(wide, tables, window, first_row));
    }
    int16_t lanes[sizeof least / 2], cheapest = INT16_MAX;
    memcpy(lanes, &least, sizeof lanes);
#pragma GCC unroll 1
    for (size_t i = 0; i < sizeof least / 2; i++) {
        cheapest = (int16_t)(lanes[i] < cheapest ? lanes[i] : cheapest);
    }
    return (uint16_t)cheapest;
}

TARGET uint64_t FOR_ISA(bench_tours)(const perm_columns *block) {
    const unsigned n = block->n, begin = block->varying_begin;
    if (n <= WIDTH || block->varying_end - begin != WIDTH || block->count < sizeof(vector)) {
        return bench_tours_scalar(block);
    }
    /* The window is at one end, so the constant columns are one stretch of the trip. */
    const uint8_t *const *constant = block->column + (begin ? 0 : WIDTH);
    const uint8_t after = constant[0][0];
    uint8_t before = after;
    uint64_t cost = 0;
    for (unsigned j = 1; j < n - WIDTH; j++) {
        cost += bench_distance[before][constant[j][0]];
        before = constant[j][0];
    }
    return cost + (n <= 16 ? cheapest_window(false, block, before, after)
                           : cheapest_window(true, block, before, after));
}
