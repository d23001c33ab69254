/* A released program. tests/project/test_promises.py compiles it against the last release's
 * headers, whose inline code and constants it therefore keeps, and runs it with today's library. */
#include <perm/perm.h>

#include <inttypes.h>
#include <stdio.h>

static int hash_row(const uint32_t *p, unsigned n, void *context) {
    uint32_t *hash = context;
    for (unsigned j = 0; j < n; j++) {
        *hash = *hash * 31 + p[j];
    }
    return 0;
}

static int hash_block(const uint8_t *rows, size_t count, unsigned n, void *context) {
    uint32_t *hash = context;
    for (size_t at = 0; at < count * n; at++) {
        *hash = *hash * 31 + rows[at];
    }
    return 0;
}

int main(void) {
    const perm_range range = {1000, 9000};
    for (perm_order order = 0; order < PERM_ORDER_COUNT; order++) {
        uint32_t rows = 0, blocks = 0, unrolled = 0, p[4];
        perm_visit(order, 8, range, hash_row, &rows);
        perm_visit_blocks(order, 8, range, hash_block, &blocks);
        const perm_status status = perm_visit_unrolled(order, 8, range, hash_row, &unrolled);
        perm_unrank(order, 4, 6, p);
        printf("%s %" PRIu32 "%" PRIu32 "%" PRIu32 "%" PRIu32 " %s %s\n", perm_order_name(order),
               p[0] + 1, p[1] + 1, p[2] + 1, p[3] + 1, blocks == rows ? "blocks" : "WRONG",
               status == PERM_ERR_UNSUPPORTED ? "-"
               : unrolled == rows             ? "unrolled"
                                              : "WRONG");
    }
    const perm_generator *generator = perm_generator_find("lex-block");
    printf("%s %d\n", generator->form, generator->order == PERM_LEX);
    return 0;
}
