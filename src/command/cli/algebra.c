/* perm compose, inverse, convert and apply: commands that make one arrangement from another. */
#include "command/cli/commands.h"
#include "command/cli/notation.h"

#include <perm/algebra.h>

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* The operands of compose. One is parsed first and held. The other may be "-", and then each line
 * of standard input is multiplied with the held one. */
typedef struct product {
    char *streamed;
    bool streamed_is_left;
    const perm_parsed *held;
} product;

static void print_product(perm_parsed *streamed, const cli_style *style, void *context) {
    const product *factors = context;
    /* A copy, since each line may need the held operand at another size. */
    perm_parsed held = *factors->held;
    held.p = cli_allocate(held.n, sizeof *held.p);
    memcpy(held.p, factors->held->p, held.n * sizeof *held.p);
    perm_parsed *left = factors->streamed_is_left ? streamed : &held;
    perm_parsed *right = factors->streamed_is_left ? &held : streamed;
    if (!cli_resize(left, right->n) && !cli_resize(right, left->n)) {
        cli_fail_operand("P has %zu elements and Q has %zu", left->n, right->n);
    }
    cli_check(perm_compose(left->p, right->p, right->n, right->p));
    cli_print_permutation(right->p, right->n, style);
    free(held.p);
}

static void hold_factor(perm_parsed *operand, const cli_style *style, void *context) {
    product factors = *(const product *)context;
    factors.held = operand;
    cli_each_permutation(1, &factors.streamed, style, print_product, &factors);
}

static int run_compose(int argc, char **argv) {
    cli_style style = {0};
    const cli_option options[] = {CLI_OPTIONS_READ(style), CLI_OPTION_FORMAT(style), {0}};
    cli_parse(&cli_command_compose, argc, argv, options, 2, 2);
    bool left_is_input = strcmp(argv[0], "-") == 0;
    if (left_is_input && strcmp(argv[1], "-") == 0) {
        cli_fail("only one of P and Q can come from standard input");
    }
    product factors = {argv[left_is_input ? 0 : 1], left_is_input, NULL};
    cli_each_permutation(1, &argv[left_is_input ? 1 : 0], &style, hold_factor, &factors);
    return CLI_DONE;
}

const cli_command cli_command_compose = {"compose", "P Q [OPTIONS]",
                                         "Print the product that maps x to P(Q(x)).",
                                         "Options:\n" CLI_HELP_FORMAT CLI_HELP_READ "\nExamples:\n"
                                         "  perm compose 34251 21534\n"
                                         "  perm compose '(1 3)' '(2 5)' --format cycles\n",
                                         run_compose};

static int run_converter(const cli_command *command, int argc, char **argv, cli_visitor print) {
    cli_style style = {0};
    const cli_option options[] = {CLI_OPTIONS_READ(style), CLI_OPTION_FORMAT(style), {0}};
    int words = cli_parse(command, argc, argv, options, 1, INT_MAX);
    cli_each_permutation(words, argv, &style, print, NULL);
    return CLI_DONE;
}

static void print_inverse(perm_parsed *operand, const cli_style *style, void *context) {
    (void)context;
    uint32_t *inverse = cli_allocate(operand->n, sizeof *inverse);
    cli_check(perm_inverse(operand->p, operand->n, inverse));
    cli_print_permutation(inverse, operand->n, style);
    free(inverse);
}

static int run_inverse(int argc, char **argv) {
    return run_converter(&cli_command_inverse, argc, argv, print_inverse);
}

const cli_command cli_command_inverse = {"inverse", "P [OPTIONS]",
                                         "Print the permutation that undoes P.",
                                         "Options:\n" CLI_HELP_FORMAT CLI_HELP_READ "\nExamples:\n"
                                         "  perm inverse 3241\n"
                                         "  perm inverse '(1 7 3 4)(6 9 8)' --format cycles\n",
                                         run_inverse};

static void print_operand(perm_parsed *operand, const cli_style *style, void *context) {
    (void)context;
    cli_print_permutation(operand->p, operand->n, style);
}

static int run_convert(int argc, char **argv) {
    return run_converter(&cli_command_convert, argc, argv, print_operand);
}

const cli_command cli_command_convert = {"convert", "P [OPTIONS]", "Print P in another notation.",
                                         "Options:\n" CLI_HELP_FORMAT CLI_HELP_READ "\nExamples:\n"
                                         "  perm convert '(1 6 5)(3 4)'\n"
                                         "  perm convert 3241 --format two-line\n",
                                         run_convert};

typedef struct item_list {
    char **items;
    size_t count;
} item_list;

static void print_moved_items(perm_parsed *operand, const cli_style *style, void *context) {
    (void)style;
    const item_list *list = context;
    if (!cli_resize(operand, list->count)) {
        cli_fail_operand("P has %zu elements, but the number of items is %zu", operand->n,
                         list->count);
    }
    char **moved = (char **)cli_allocate(list->count, sizeof *moved);
    cli_check(perm_apply(operand->p, operand->n, (const void *)list->items, sizeof *moved,
                         (void *)moved));
    for (size_t i = 0; i < list->count; i++) {
        cli_print("%s%s", i ? " " : "", moved[i]);
    }
    cli_print("\n");
    free((void *)moved);
}

static int run_apply(int argc, char **argv) {
    cli_style style = {0};
    const cli_option options[] = {CLI_OPTIONS_READ(style), {0}};
    int operands = cli_parse(&cli_command_apply, argc, argv, options, 1, INT_MAX);
    item_list list = {argv + 1, (size_t)operands - 1};
    cli_each_permutation(1, argv, &style, print_moved_items, &list);
    return CLI_DONE;
}

const cli_command cli_command_apply = {"apply", "P ITEM... [OPTIONS]",
                                       "Move the item at position i to position P(i).",
                                       "Options:\n" CLI_HELP_READ "\nExamples:\n"
                                       "  perm apply '(1 4 3)' B D A E C\n"
                                       "  perm random 3 --count 5 | perm apply - red green blue\n",
                                       run_apply};
