/* How subcommands read and print permutations, and the options that they share for it. */
#ifndef PERM_CLI_NOTATION_H
#define PERM_CLI_NOTATION_H

#include "command/cli/cli.h"

#include <perm/notation.h>

typedef struct cli_style {
    bool zero_based, one_line, cycles;
    const char *size, *format;
    bool multiset; /* set by the command: one-line forms may have repeats and gaps */
} cli_style;

/* Rows for a list of cli_option, and their help. */
/* clang-format off */
#define CLI_OPTION_BASE(style) {"zero-based", NULL, &(style).zero_based}
#define CLI_OPTION_FORMAT(style) {"format", &(style).format, NULL}
#define CLI_OPTIONS_READ(style) CLI_OPTION_BASE(style), {"one-line", NULL, &(style).one_line}, \
    {"cycles", NULL, &(style).cycles}, {"size", &(style).size, NULL}
/* clang-format on */

#define CLI_HELP_BASE "  --zero-based  count elements from 0\n"
#define CLI_HELP_FORMAT "  --format F    print as one-line, two-line or cycles\n"
#define CLI_HELP_READ                                                                              \
    CLI_HELP_BASE                                                                                  \
    "  --one-line    read a lone group such as (3 2 4 1) as a one-line form\n"                     \
    "  --cycles      read it as a cycle\n"                                                         \
    "  --size N      the number of elements, where cycles leave out the last ones\n\n"             \
    "Write a permutation as 3241, '3 2 4 1', 3,2,4,1, '[3, 2, 4, 1]', '(1 7 3 4)(6 9 8)' or\n"     \
    "'3 1 4 2 / 4 3 1 2'. Give - to read one a line from standard input.\n"

typedef void (*cli_visitor)(perm_parsed *operand, const cli_style *style, void *context);

/* Calls `visit` with the permutation that the words spell together, or with each one on standard
 * input when the only word is "-". */
void cli_each_permutation(int count, char **words, const cli_style *style, cli_visitor visit,
                          void *context);

/* Runs a whole command that takes one permutation, and no options but CLI_OPTIONS_READ. */
int cli_run_reader(const cli_command *command, int argc, char **argv, cli_visitor visit,
                   void *context);

/* Fails with a message about an operand, which names its line if it came from standard input. */
_Noreturn void cli_fail_operand(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Extends an operand in cycle notation to n elements, with the fixed points that the notation
 * leaves out. Returns whether the operand, in any notation, now has n elements. */
bool cli_resize(perm_parsed *operand, size_t n);

/* The notation that --format names; one-line by default. */
perm_notation cli_format(const cli_style *style);

/* These print p and a line break: the first in the notation of --format, and the second in the one
 * given. */
void cli_print_permutation(const uint32_t *p, size_t n, const cli_style *style);
void cli_print_as(const uint32_t *p, size_t n, perm_notation notation, bool zero_based);

/* Zeroed room for `count` items, to be freed. Never NULL. */
void *cli_allocate(size_t count, size_t size);

#endif
