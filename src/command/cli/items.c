#include "command/cli/items.h"

#include "command/cli/notation.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static int by_bytes(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static void sort_if_repeated(cli_items *items) {
    const size_t bytes = items->count * sizeof *items->words;
    char **sorted = (char **)cli_allocate(bytes, 1);
    memcpy((void *)sorted, (const void *)items->words, bytes);
    qsort((void *)sorted, items->count, sizeof *sorted, by_bytes);
    for (size_t i = 1; i < items->count && !items->repeated; i++) {
        if (strcmp(sorted[i - 1], sorted[i]) == 0) {
            items->repeated = sorted[i];
            memcpy((void *)items->words, (const void *)sorted, bytes);
        }
    }
    free((void *)sorted);
}

/* The index of --items or --items=WORD among the options from `first` on, or argc. */
static int find_items(int first, int argc, char **argv) {
    for (int i = first; i < argc && strcmp(argv[i], "--") != 0; i++) {
        if (strcmp(argv[i], "--items") == 0 || strncmp(argv[i], "--items=", 8) == 0) {
            return i;
        }
    }
    return argc;
}

int cli_parse_with_items(const cli_command *command, int argc, char **argv,
                         const cli_option *options, int most, cli_items *items) {
    const int cut = find_items(0, argc, argv);
    const int operands = cli_parse(command, cut, argv, options, 0, most);
    if (cut == argc) {
        return operands;
    }
    if (find_items(cut + 1, argc, argv) < argc) {
        cli_fail("give --items once, with all the items after it");
    }
    *items = (cli_items){.words = argv + cut + 1};
    items->count = (size_t)cli_parse(command, argc - cut - 1, items->words, options, 0, INT_MAX);
    char *equals = strchr(argv[cut], '=');
    if (equals) {
        *--items->words = equals + 1;
        items->count++;
    }
    if (items->count == 0) {
        cli_fail("--items needs at least one item");
    }
    for (size_t i = 0; i < items->count; i++) {
        if (strpbrk(items->words[i], "\r\n")) {
            cli_fail("item %zu has a line break, but each arrangement is one line", i + 1);
        }
    }
    sort_if_repeated(items);
    return operands;
}

uint32_t *cli_item_numbers(const cli_items *items) {
    uint32_t *numbers = cli_allocate(items->count, sizeof *numbers);
    for (size_t i = 1; i < items->count; i++) {
        const bool is_copy = items->repeated && strcmp(items->words[i - 1], items->words[i]) == 0;
        numbers[i] = is_copy ? numbers[i - 1] : (uint32_t)i;
    }
    return numbers;
}
