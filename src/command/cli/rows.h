/* Prints the rows of `perm list`, one a line, through a buffer of its own. */
#ifndef PERM_CLI_ROWS_H
#define PERM_CLI_ROWS_H

#include <perm/order.h>

enum { CLI_FLUSH_BYTES = 1 << 16, CLI_LONGEST_PACKED_LINE = 3 * PERM_MAX_N + 4 };

typedef struct cli_rows {
    /* For each element below PERM_MAX_N, its digits and a space, which are copied as one word. */
    char text_of[PERM_MAX_N][4];
    uint8_t length_of[PERM_MAX_N];
    char *const *words;
    unsigned first_element;
    const char *separator;
    size_t used;
    char buffer[CLI_FLUSH_BYTES + CLI_LONGEST_PACKED_LINE];
} cli_rows;

/* Element e is printed as words[e], or as the number first_element + e if words is NULL. */
void cli_rows_start(cli_rows *out, char *const *words, unsigned first_element,
                    const char *separator);
void cli_rows_flush(cli_rows *out);

/* Prints one row, which may have any length and any elements. */
void cli_rows_add(cli_rows *out, const uint32_t *p, size_t length);

/* A perm_block_visitor and a perm_visitor, whose context is the cli_rows. */
int cli_rows_visit_block(const uint8_t *rows, size_t count, unsigned n, void *context);
int cli_rows_visit(const uint32_t *p, unsigned n, void *context);

#endif
