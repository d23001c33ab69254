#include "command/cli/rows.h"

#include "command/cli/cli.h"

#include <stdio.h>
#include <string.h>

void cli_rows_start(cli_rows *out, char *const *words, unsigned first_element,
                    const char *separator) {
    out->separator = separator;
    out->words = words;
    out->first_element = first_element;
    out->used = 0;
    for (unsigned element = 0; element < PERM_MAX_N; element++) {
        out->length_of[element] =
            (uint8_t)snprintf(out->text_of[element], 4, "%u ", element + first_element);
    }
}

void cli_rows_flush(cli_rows *out) {
    cli_write(out->buffer, out->used);
    out->used = 0;
}

static void add_byte(cli_rows *out, char byte) {
    out->buffer[out->used++] = byte;
    if (out->used >= CLI_FLUSH_BYTES) {
        cli_rows_flush(out);
    }
}

static void add_text(cli_rows *out, const char *text) {
    for (; *text; text++) {
        add_byte(out, *text);
    }
}

static void add_number(cli_rows *out, uint32_t number) {
    if (number >= 10) {
        add_number(out, number / 10);
    }
    add_byte(out, (char)('0' + number % 10));
}

void cli_rows_add(cli_rows *out, const uint32_t *p, size_t length) {
    for (size_t j = 0; j < length; j++) {
        if (j > 0) {
            add_text(out, out->separator);
        }
        if (out->words) {
            add_text(out, out->words[p[j]]);
        } else {
            add_number(out, p[j] + out->first_element);
        }
    }
    add_byte(out, '\n');
}

static void add_block_of_numbers(cli_rows *out, const uint8_t *rows, size_t count, unsigned n) {
    char *next = out->buffer + out->used;
    for (; count > 0; count--, rows += n) {
        for (unsigned j = 0; j < n; j++) {
            const uint8_t element = rows[j];
            const size_t length = out->length_of[element];
            memcpy(next, out->text_of[element], 4);
            next += length;
        }
        next += n == 0; /* the newline replaces the last space, and an empty row has none */
        next[-1] = '\n';
        if (next >= out->buffer + CLI_FLUSH_BYTES) {
            cli_write(out->buffer, (size_t)(next - out->buffer));
            next = out->buffer;
        }
    }
    out->used = (size_t)(next - out->buffer);
}

int cli_rows_visit_block(const uint8_t *rows, size_t count, unsigned n, void *context) {
    cli_rows *out = context;
    if (!out->words && strcmp(out->separator, " ") == 0) {
        add_block_of_numbers(out, rows, count, n);
        return 0;
    }
    for (; count > 0; count--, rows += n) {
        uint32_t p[PERM_MAX_N];
        for (unsigned j = 0; j < n; j++) {
            p[j] = rows[j];
        }
        cli_rows_add(out, p, n);
    }
    return 0;
}

int cli_rows_visit(const uint32_t *p, unsigned n, void *context) {
    uint8_t row[PERM_MAX_N];
    for (unsigned j = 0; j < n; j++) {
        row[j] = (uint8_t)p[j];
    }
    return cli_rows_visit_block(row, 1, n, context);
}
