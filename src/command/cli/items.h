/* What `perm list` arranges: the elements 1..N, or the user's words after --items. */
#ifndef PERM_CLI_ITEMS_H
#define PERM_CLI_ITEMS_H

#include "command/cli/cli.h"

typedef struct cli_items {
    char **words; /* NULL for elements */
    size_t count;
    const char *repeated; /* a word that is there more than once, or NULL */
} cli_items;

/* As cli_parse, for at most `most` operands before --items. Those after it become *items, which
 * stays as it is without --items. Distinct words keep their order; with a repeat, they are sorted
 * by their bytes. */
int cli_parse_with_items(const cli_command *command, int argc, char **argv,
                         const cli_option *options, int most, cli_items *items);

/* Numbers the items in ascending order, so that equal words get the same number: the index of the
 * first of them. The caller frees the array. */
uint32_t *cli_item_numbers(const cli_items *items);

#endif
