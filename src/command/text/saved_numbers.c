#include "command/text/saved_numbers.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

/* Rewrites a decimal such as 3.0 as an integer, padded with spaces. If it is the only number in the
 * text, it must be below 10: the parser would read 21 as the elements 2 and 1, which 21.0 cannot
 * mean. */
static void rewrite_if_whole(char *word, size_t length, bool is_only_number) {
    char *end = NULL, whole[16];
    const double value = strtod(word, &end);
    if (end != word + length || value > (is_only_number ? 9 : 1e9) ||
        value != (double)(long)value) {
        return;
    }
    const size_t digits = (size_t)snprintf(whole, sizeof whole, "%ld", (long)value);
    if (digits <= length) {
        memset(word, ' ', length);
        memcpy(word, whole, digits);
    }
}

static bool is_spreadsheet_error(const char *name) {
    const char *end = name + strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    const bool is_absent = end - name == 3 && name[0] == 'N' && name[1] == '/';
    return end > name && (is_absent || *end == '!' || *end == '?');
}

void text_cut_comment(char *text) {
    char *mark = text + strcspn(text, "#%");
    if (*mark != '#' || !is_spreadsheet_error(mark + 1)) {
        *mark = '\0';
    }
}

void text_plain_numbers(char *text) {
    char *const first = text + strcspn(text, DIGITS);
    for (char *word = first; *word;) {
        const size_t length = strspn(word, DIGITS ".eE+-");
        char *const next = word + length + strcspn(word + length, DIGITS);
        if (strspn(word, DIGITS) < length) {
            rewrite_if_whole(word, length, word == first && !*next);
        }
        word = next;
    }
}
