/* Reading and writing permutations as text, in three notations:
 *
 *   one-line   3 2 4 1    3,2,4,1    [3, 2, 4, 1]    3241
 *   two-line   3 1 4 2 / 4 3 1 2     (a line break serves as the slash; any order on top)
 *   cycles     (1 7 3 4)(6 9 8)      (1734)(698)     ()
 *
 * Blanks, commas, semicolons and double quotes separate elements. When no row or cycle has a
 * separator, each digit is an element. Cycles must be disjoint, and their largest element gives
 * n. */
#ifndef PERM_NOTATION_H
#define PERM_NOTATION_H

#include <perm/status.h>

PERM_BEGIN_DECLS

/* The most elements that perm_parse accepts, so that a short text cannot ask for gigabytes. */
#define PERM_PARSE_MAX_N 16777216

typedef enum perm_notation {
    PERM_NOTATION_UNKNOWN,
    PERM_ONE_LINE,
    PERM_TWO_LINE,
    PERM_CYCLES
} perm_notation;

/* A zeroed struct gives the defaults. */
typedef struct perm_parse_options {
    /* How to read a text that is a single group in parentheses, such as (3 2 4 1): as PERM_ONE_LINE
     * or as PERM_CYCLES. By default it is a cycle, but if it is also the one-line form of a
     * different permutation, the result is PERM_ERR_AMBIGUOUS. */
    perm_notation lone_group;
    bool zero_based; /* the text counts from 0, not from 1 */
    bool multiset;   /* a one-line form may have repeats and gaps, as perm_next allows */
} perm_parse_options;

typedef struct perm_parsed {
    uint32_t *p; /* the elements, counted from 0; NULL after an error */
    size_t n;
    perm_notation notation; /* the one that the text used */
    bool met_zero;          /* the error is a 0 in a text that should count from 1 */
    char message[320];      /* after an error, one line that names the cause */
} perm_parsed;

/* Parses one permutation from `length` bytes of text, which need no terminating NUL. `options` may
 * be NULL. Release the result with perm_parsed_free, which is harmless after an error. */
PERM_API perm_status perm_parse(const char *text, size_t length, const perm_parse_options *options,
                                perm_parsed *result);
PERM_API void perm_parsed_free(perm_parsed *parsed);

/* Grows a parsed permutation to n elements by appending fixed points, which cycle notation leaves
 * out. n must be from parsed->n to PERM_PARSE_MAX_N. */
PERM_API perm_status perm_parsed_extend(perm_parsed *parsed, size_t n);

/* Writes p in the given notation. *text gets a string without a final line break, which the caller
 * releases with free(). Cycles start at their least element and are sorted; fixed points are left
 * out. The one-line form takes any values, and the other two need a permutation. */
PERM_API perm_status perm_format(const uint32_t *p, size_t n, perm_notation notation,
                                 bool zero_based, char **text);

PERM_END_DECLS
#endif
