/* Interprets the output of scan.c: decides which notation the text is in, and checks that it is a
 * permutation. */
#include <perm/algebra.h>

#include "libperm/algebra/arrays.h"
#include "libperm/algebra/marks.h"
#include "libperm/notation/scan.h"

#include <inttypes.h>

enum { SHOWN_ELEMENTS = 20 }; /* how much of each reading an ambiguity message shows */

/* Checks that a row is a permutation. If not, the message names the first value that is repeated or
 * out of range, and the least element that is missing. */
static perm_status check_row(const uint32_t *row, size_t n, uint32_t base, const char *where,
                             perm_parsed *result) {
    size_t position = 0;
    perm_status status = perm_validate(row, n, &position);
    if (status != PERM_ERR_NOT_PERMUTATION) {
        return status;
    }
    marks seen;
    if (!marks_open(&seen, marks_words(n))) {
        return PERM_ERR_MEMORY;
    }
    for (size_t i = 0; i < n; i++) {
        if (row[i] < n) {
            marks_add(&seen, row[i]);
        }
    }
    uint32_t missing = 0;
    while (!marks_add(&seen, missing)) {
        missing++;
    }
    marks_close(&seen);
    if (row[position] < n) {
        return perm_notation_fail(result, status,
                                  "%" PRIu32 " is repeated%s, and %" PRIu32 " is missing",
                                  row[position] + base, where, missing + base);
    }
    return perm_notation_fail(
        result, status, "%" PRIu32 " is missing%s, and %" PRIu32 " is outside %" PRIu32 "..%zu",
        missing + base, where, row[position] + base, base, n - 1 + base);
}

static perm_status read_one_line(notation_scan *scan, const perm_parse_options *options,
                                 perm_parsed *result) {
    result->notation = PERM_ONE_LINE;
    result->p = scan->elements;
    result->n = scan->count;
    scan->elements = NULL;
    return options->multiset ? PERM_OK
                             : check_row(result->p, result->n, !options->zero_based, "", result);
}

static perm_status read_two_lines(const notation_scan *scan, uint32_t base, perm_parsed *result) {
    size_t n = scan->top_row;
    const uint32_t *top = scan->elements, *bottom = top + n;
    if (scan->count != 2 * n) {
        return perm_notation_fail(result, PERM_ERR_SYNTAX,
                                  "the top row has %zu elements and the bottom row %zu", n,
                                  scan->count - n);
    }
    result->notation = PERM_TWO_LINE;
    perm_status status = check_row(top, n, base, " in the top row", result);
    if (status == PERM_OK) {
        status = check_row(bottom, n, base, " in the bottom row", result);
    }
    if (status == PERM_OK) {
        status = perm_parsed_extend(result, n);
    }
    return status == PERM_OK ? perm_apply(top, n, bottom, sizeof *bottom, result->p) : status;
}

static perm_status read_cycles(const notation_scan *scan, uint32_t base, perm_parsed *result) {
    size_t n = 0;
    for (size_t i = 0; i < scan->count; i++) {
        n = scan->elements[i] < n ? n : (size_t)scan->elements[i] + 1;
    }
    result->notation = PERM_CYCLES;
    perm_status status = perm_parsed_extend(result, n);
    marks seen;
    if (status != PERM_OK || !marks_open(&seen, marks_words(n))) {
        return PERM_ERR_MEMORY;
    }
    uint32_t first = 0;
    for (size_t i = 0; i < scan->count; i++) {
        uint32_t x = scan->elements[i];
        if (!marks_add(&seen, x)) {
            status =
                perm_notation_fail(result, PERM_ERR_NOT_PERMUTATION,
                                   "%" PRIu32 " is repeated; cycles must be disjoint", x + base);
            break;
        }
        first = scan->opens_group[i] ? x : first;
        bool last = i + 1 == scan->count || scan->opens_group[i + 1];
        result->p[x] = last ? first : scan->elements[i + 1];
    }
    marks_close(&seen);
    return status;
}

/* Checks that a single group in parentheses, which `result` holds as a cycle, is not ambiguous. A
 * group with all n elements is also a one-line form, and it is an error if the two differ. */
static perm_status check_one_reading(const notation_scan *scan, bool zero_based,
                                     perm_parsed *result) {
    size_t n = result->n;
    if (scan->count != n || memcmp(scan->elements, result->p, n * sizeof *result->p) == 0) {
        return PERM_OK;
    }
    size_t shown = n < SHOWN_ELEMENTS ? n : SHOWN_ELEMENTS;
    const char *more = shown < n ? " ..." : "";
    char *one_line = NULL, *cycle = NULL;
    perm_status status = PERM_ERR_MEMORY;
    if (perm_format(scan->elements, shown, PERM_ONE_LINE, zero_based, &one_line) == PERM_OK &&
        perm_format(result->p, shown, PERM_ONE_LINE, zero_based, &cycle) == PERM_OK) {
        status = perm_notation_fail(result, PERM_ERR_AMBIGUOUS,
                                    "two readings: %s%s as a one-line form, %s%s as a cycle",
                                    one_line, more, cycle, more);
    }
    free(one_line);
    free(cycle);
    return status;
}

static perm_status interpret(notation_scan *scan, const perm_parse_options *options,
                             perm_parsed *result) {
    uint32_t base = !options->zero_based;
    if (scan->top_row) {
        return read_two_lines(scan, base, result);
    }
    bool lone = scan->parentheses == 1;
    if (!scan->parentheses || (lone && options->lone_group == PERM_ONE_LINE)) {
        return read_one_line(scan, options, result);
    }
    perm_status status = read_cycles(scan, base, result);
    if (status == PERM_OK && lone && options->lone_group != PERM_CYCLES) {
        return check_one_reading(scan, options->zero_based, result);
    }
    return status;
}

perm_status perm_parse(const char *text, size_t length, const perm_parse_options *options,
                       perm_parsed *result) {
    static const perm_parse_options defaults = {PERM_NOTATION_UNKNOWN, false, false};
    if (!result) {
        return PERM_ERR_ARGUMENT;
    }
    *result = (perm_parsed){0};
    options = options ? options : &defaults;
    notation_scan scan;
    perm_status status = PERM_ERR_ARGUMENT;
    if (text || !length) {
        status = perm_notation_scan(text, length, !options->zero_based, &scan, result);
    }
    if (status == PERM_OK) {
        status = interpret(&scan, options, result);
        free(scan.elements);
        free(scan.opens_group);
    }
    if (status != PERM_OK) {
        perm_parsed_free(result);
        if (!result->message[0]) {
            perm_notation_fail(result, status, "%s", perm_status_text(status));
        }
    }
    return status;
}

void perm_parsed_free(perm_parsed *parsed) {
    if (parsed) {
        free(parsed->p);
        parsed->p = NULL;
        parsed->n = 0;
    }
}

perm_status perm_parsed_extend(perm_parsed *parsed, size_t n) {
    if (!parsed || n < parsed->n) {
        return PERM_ERR_ARGUMENT;
    }
    if (n > PERM_PARSE_MAX_N) {
        return PERM_ERR_SIZE;
    }
    /* One more than needed, because realloc of 0 bytes may return NULL. */
    uint32_t *p = realloc(parsed->p, (n + 1) * sizeof *p);
    if (!p) {
        return PERM_ERR_MEMORY;
    }
    fill_identity(p, parsed->n, n);
    parsed->p = p;
    parsed->n = n;
    return PERM_OK;
}
