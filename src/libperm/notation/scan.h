/* The scanner for all three notations. It turns text into a list of numbers, and records how
 * brackets and rows group them. */
#ifndef PERM_NOTATION_SCAN_H
#define PERM_NOTATION_SCAN_H

#include <perm/notation.h>

typedef struct notation_scan {
    uint32_t *elements; /* the numbers as written, minus the base (0 or 1) */
    bool *opens_group;  /* for each element, whether it is the first in its brackets or row */
    size_t count;
    size_t top_row;     /* the number of elements in the top row, or 0 if there is one row */
    size_t parentheses; /* the number of groups in ( ) */
} notation_scan;

/* On success the caller frees both arrays. An error is described in `result`. */
perm_status perm_notation_scan(const char *text, size_t length, uint32_t base, notation_scan *scan,
                               perm_parsed *result);

/* Writes result->message and returns `status`. */
perm_status perm_notation_fail(perm_parsed *result, perm_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
