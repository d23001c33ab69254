/* Shows perm_visit_unrolled and perm_visit_blocks: how many permutations of n have p[0] > p[1]?
 *
 *   cc -O3 fast_visits.c $(pkg-config --cflags --libs perm) && ./a.out 12 */
#include <perm/perm.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static inline int count_in_row(const uint32_t *p, unsigned n, void *context) {
    (void)n;
    *(uint64_t *)context += p[0] > p[1];
    return 0;
}

static int count_in_block(const uint8_t *rows, size_t count, unsigned n, void *context) {
    uint64_t descents = 0;
    for (size_t row = 0; row < count; row++) {
        descents += rows[row * n] > rows[row * n + 1];
    }
    *(uint64_t *)context += descents;
    return 0;
}

int main(int argc, char **argv) {
    const unsigned long n = argc > 1 ? strtoul(argv[1], NULL, 10) : 10;
    if (n < 2 || n > PERM_MAX_N) {
        fprintf(stderr, "n must be from 2 to %d\n", PERM_MAX_N);
        return 2;
    }
    /* Any range of ranks will do: here the first third one at a time, and the rest in blocks. */
    const perm_range all = perm_all((unsigned)n);
    const perm_range head = {0, all.count / 3}, tail = {head.count, all.count - head.count};
    uint64_t in_head = 0, in_tail = 0;
    perm_status status = perm_visit_unrolled(PERM_HEAP, (unsigned)n, head, count_in_row, &in_head);
    if (status == PERM_OK) {
        status = perm_visit_blocks(PERM_HEAP, (unsigned)n, tail, count_in_block, &in_tail);
    }
    if (status != PERM_OK) {
        fprintf(stderr, "%s\n", perm_status_text(status));
        return 2;
    }
    printf("%" PRIu64 "\n", in_head + in_tail);
    return 0;
}
