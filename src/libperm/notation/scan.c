#include "libperm/notation/scan.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* The scanner's state. It passes over the text twice: first to check the syntax and count the
 * elements, and then to store them. */
typedef struct scanner {
    const char *text;
    size_t length, at;
    uint32_t base;
    bool single_digits; /* each digit is an element */
    notation_scan *scan;
    perm_parsed *result;
    size_t digits;
    size_t group_size, largest_group;
    /* Where the open bracket is, and a slash that no row has followed yet. These count characters
     * from 1, so 0 means none. */
    size_t opened_at, slash_at;
    size_t groups_in_row;
    bool bare_numbers; /* this row has numbers outside brackets */
    bool square_group; /* this row has a group in [ ] or { } */
    bool row_ended;    /* the next number starts a row */
    bool comma_allowed;
} scanner;

perm_status perm_notation_fail(perm_parsed *result, perm_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result->message, sizeof result->message, format, arguments);
    va_end(arguments);
    return status;
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static perm_status unexpected(const scanner *s) {
    unsigned char c = (unsigned char)s->text[s->at];
    if (c < ' ' || c > '~') {
        return perm_notation_fail(s->result, PERM_ERR_SYNTAX,
                                  "unexpected byte 0x%02X at character %zu", c, s->at + 1);
    }
    return perm_notation_fail(s->result, PERM_ERR_SYNTAX, "unexpected '%c' at character %zu", c,
                              s->at + 1);
}

static perm_status store(scanner *s, uint32_t value, size_t place) {
    if (value < s->base) {
        s->result->met_zero = true;
        return perm_notation_fail(
            s->result, PERM_ERR_NOT_PERMUTATION, "0 at character %zu: elements count from 1%s",
            place, s->single_digits ? ", and need separators when there are 10 or more" : "");
    }
    if (value - s->base >= PERM_PARSE_MAX_N) {
        return perm_notation_fail(s->result, PERM_ERR_SIZE,
                                  "the number at character %zu is past the limit of %d elements",
                                  place, PERM_PARSE_MAX_N);
    }
    s->scan->elements[s->scan->count] = value - s->base;
    s->scan->opens_group[s->scan->count] = s->group_size == 0;
    return PERM_OK;
}

static perm_status scan_number(scanner *s) {
    size_t place = s->at + 1;
    if (!s->opened_at && s->groups_in_row) {
        return perm_notation_fail(s->result, PERM_ERR_SYNTAX,
                                  "the number at character %zu is outside the brackets", place);
    }
    if (s->row_ended) {
        if (s->scan->top_row) {
            return perm_notation_fail(s->result, PERM_ERR_SYNTAX,
                                      "a third row starts at character %zu", place);
        }
        s->scan->top_row = s->scan->count;
        s->row_ended = false;
    }
    uint32_t value = 0;
    do {
        /* Once past the limit the value stays there, so that it cannot wrap around. */
        value = value > PERM_PARSE_MAX_N ? value : value * 10 + (uint32_t)(s->text[s->at] - '0');
        s->at++;
        s->digits++;
    } while (!s->single_digits && s->at < s->length && is_digit(s->text[s->at]));
    perm_status status = s->scan->elements ? store(s, value, place) : PERM_OK;
    s->scan->count++;
    if (++s->group_size > s->largest_group) {
        s->largest_group = s->group_size;
    }
    s->bare_numbers |= !s->opened_at;
    s->comma_allowed = true;
    s->slash_at = 0;
    return status;
}

/* Only cycles, which are in parentheses, may stand side by side. */
static bool open_group(scanner *s, char bracket) {
    bool square = bracket != '(';
    if (s->opened_at || s->bare_numbers || s->square_group || (square && s->groups_in_row)) {
        return false;
    }
    s->opened_at = s->at + 1;
    s->groups_in_row++;
    s->square_group = square;
    s->scan->parentheses += !square;
    s->group_size = 0;
    s->comma_allowed = false;
    return true;
}

static bool close_group(scanner *s, char opening) {
    if (!s->opened_at || s->text[s->opened_at - 1] != opening) {
        return false;
    }
    s->opened_at = 0;
    s->groups_in_row += !s->groups_in_row; /* the group began in the row above */
    s->comma_allowed = true;
    return true;
}

static void end_row(scanner *s) {
    s->row_ended = s->scan->count > 0;
    s->group_size = s->groups_in_row = 0;
    s->bare_numbers = s->square_group = s->comma_allowed = false;
}

/* Returns false for a character that has no place here. */
static bool scan_punctuation(scanner *s, char c) {
    switch (c) {
    case ' ':
    case '\t':
    case '"': /* around the cells of a CSV row */
        return true;
    case ',':
    case ';': {
        bool allowed = s->comma_allowed;
        s->comma_allowed = false;
        return allowed;
    }
    case '(':
    case '[':
    case '{':
        return open_group(s, c);
    case ')':
        return close_group(s, '(');
    case ']':
        return close_group(s, '[');
    case '}':
        return close_group(s, '{');
    case '/':
        if (s->slash_at || !s->scan->count) {
            return false;
        }
        s->slash_at = s->at + 1;
        end_row(s);
        return true;
    case '\r':
    case '\n':
        end_row(s);
        return true;
    default:
        return false;
    }
}

static perm_status walk(scanner *s) {
    bool cycles_in_a_row = false;
    while (s->at < s->length) {
        if (is_digit(s->text[s->at])) {
            perm_status status = scan_number(s);
            if (status != PERM_OK) {
                return status;
            }
        } else if (scan_punctuation(s, s->text[s->at])) {
            s->at++;
        } else {
            return unexpected(s);
        }
        cycles_in_a_row |= s->groups_in_row > 1;
    }
    if (s->opened_at) {
        return perm_notation_fail(s->result, PERM_ERR_SYNTAX,
                                  "the '%c' at character %zu is never closed",
                                  s->text[s->opened_at - 1], s->opened_at);
    }
    if (s->slash_at) {
        return perm_notation_fail(s->result, PERM_ERR_SYNTAX,
                                  "no row follows the '/' at character %zu", s->slash_at);
    }
    if (cycles_in_a_row && s->scan->top_row) {
        return perm_notation_fail(s->result, PERM_ERR_SYNTAX, "cycles must stand on one row");
    }
    return PERM_OK;
}

perm_status perm_notation_scan(const char *text, size_t length, uint32_t base, notation_scan *scan,
                               perm_parsed *result) {
    const scanner start = {
        .text = text, .length = length, .base = base, .scan = scan, .result = result};
    scanner s = start;
    *scan = (notation_scan){0};
    perm_status status = walk(&s);
    if (status != PERM_OK) {
        return status;
    }
    bool single_digits = s.largest_group == 1 && s.digits > scan->count;
    size_t count = single_digits ? s.digits : scan->count;
    if (count > (size_t)PERM_PARSE_MAX_N * (scan->top_row ? 2 : 1)) {
        return perm_notation_fail(result, PERM_ERR_SIZE,
                                  "the text is past the limit of %d elements", PERM_PARSE_MAX_N);
    }
    *scan = (notation_scan){.elements = calloc(count + 1, sizeof(uint32_t)),
                            .opens_group = calloc(count + 1, sizeof(bool))};
    s = start;
    s.single_digits = single_digits;
    status = scan->elements && scan->opens_group ? walk(&s) : PERM_ERR_MEMORY;
    if (status != PERM_OK) {
        free(scan->elements);
        free(scan->opens_group);
    }
    return status;
}
