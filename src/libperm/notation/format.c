#include <perm/algebra.h>
#include <perm/notation.h>

#include "libperm/algebra/arrays.h"

#include <stdlib.h>

typedef struct writer {
    const uint32_t *p;
    uint64_t base;
    char *end;
} writer;

static size_t count_digits(uint64_t value) {
    size_t digits = 1;
    for (; value >= 10; value /= 10) {
        digits++;
    }
    return digits;
}

/* Writes `element` right-aligned, in the width of the larger of `element` and `beside`. This lines
 * up the columns of the two-line form. */
static void write_element(writer *out, uint32_t element, uint32_t beside) {
    size_t width = count_digits((element > beside ? element : beside) + out->base);
    uint64_t value = element + out->base;
    char *digit = out->end + width;
    do {
        *--digit = (char)('0' + value % 10);
        value /= 10;
    } while (value);
    while (digit > out->end) {
        *--digit = ' ';
    }
    out->end += width;
}

typedef enum row { LONE_ROW, TOP_ROW, BOTTOM_ROW } row;

static void write_row(writer *out, size_t n, row kind) {
    for (uint32_t x = 0; x < n; x++) {
        if (x) {
            *out->end++ = ' ';
        }
        if (kind == TOP_ROW) {
            write_element(out, x, out->p[x]);
        } else {
            write_element(out, out->p[x], kind == BOTTOM_ROW ? x : 0);
        }
    }
}

static bool write_cycle(uint32_t least, size_t length, void *context) {
    writer *out = context;
    if (length > 1) {
        for (uint32_t x = least; length--; x = out->p[x]) {
            *out->end++ = x == least ? '(' : ' ';
            write_element(out, x, 0);
        }
        *out->end++ = ')';
    }
    return true;
}

static perm_status write_notation(writer *out, size_t n, perm_notation notation) {
    const char *start = out->end;
    perm_status status = PERM_OK;
    switch (notation) {
    case PERM_ONE_LINE:
        write_row(out, n, LONE_ROW);
        return PERM_OK;
    case PERM_TWO_LINE:
        status = perm_validate(out->p, n, NULL);
        if (status == PERM_OK) {
            write_row(out, n, TOP_ROW);
            *out->end++ = '\n';
            write_row(out, n, BOTTOM_ROW);
        }
        return status;
    case PERM_CYCLES:
        status = perm_each_cycle(out->p, n, write_cycle, out);
        if (out->end == start) {
            *out->end++ = '(';
            *out->end++ = ')';
        }
        return status;
    default:
        return PERM_ERR_ARGUMENT;
    }
}

perm_status perm_format(const uint32_t *p, size_t n, perm_notation notation, bool zero_based,
                        char **text) {
    if (text) {
        *text = NULL;
    }
    perm_status status = check_arguments(p, n, text != NULL);
    if (status != PERM_OK) {
        return status;
    }
    uint64_t largest = 0;
    for (size_t i = 0; i < n; i++) {
        largest = p[i] > largest ? p[i] : largest;
    }
    /* An element takes its digits and at most two marks of punctuation in each row. */
    uint64_t rows = notation == PERM_TWO_LINE ? 2 : 1;
    uint64_t room = rows * n * (count_digits(largest + 1) + 2) + sizeof "()";
    char *buffer = room == (size_t)room ? malloc((size_t)room) : NULL;
    if (!buffer) {
        return PERM_ERR_MEMORY;
    }
    writer out = {p, !zero_based, buffer};
    status = write_notation(&out, n, notation);
    if (status != PERM_OK) {
        free(buffer);
        return status;
    }
    *out.end = '\0';
    *text = buffer;
    return PERM_OK;
}
