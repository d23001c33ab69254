/* perm rank, unrank, digits, next and previous: a permutation's place in an order. */
#include "command/cli/commands.h"
#include "command/cli/notation.h"

#include <inttypes.h>
#include <limits.h>

#define HELP_ORDER "  --order O     {orders} (default: lex)\n"

static unsigned rankable_size(const perm_parsed *operand) {
    if (operand->n > PERM_MAX_N) {
        cli_fail_operand("%zu elements are too many: ranks have 64 bits, so the limit is %d",
                         operand->n, PERM_MAX_N);
    }
    return (unsigned)operand->n;
}

static void print_rank(perm_parsed *operand, const cli_style *style, void *context) {
    (void)style;
    uint64_t rank = 0;
    cli_check(perm_rank(*(const perm_order *)context, operand->p, rankable_size(operand), &rank));
    cli_print("%" PRIu64 "\n", rank);
}

static int run_rank(int argc, char **argv) {
    cli_style style = {0};
    const char *order_name = NULL;
    const cli_option options[] = {CLI_OPTIONS_READ(style), {"order", &order_name, NULL}, {0}};
    int words = cli_parse(&cli_command_rank, argc, argv, options, 1, INT_MAX);
    perm_order order = cli_order(order_name);
    cli_each_permutation(words, argv, &style, print_rank, &order);
    return CLI_DONE;
}

const cli_command cli_command_rank = {"rank", "P [--order O] [OPTIONS]",
                                      "Print the place of P in an order, counted from 0.",
                                      "Options:\n" HELP_ORDER CLI_HELP_READ "\nExamples:\n"
                                      "  perm rank 42315\n"
                                      "  perm rank 2431 --order denes\n",
                                      run_rank};

static int run_unrank(int argc, char **argv) {
    cli_style style = {0};
    const char *order_name = NULL;
    const cli_option options[] = {
        {"order", &order_name, NULL}, CLI_OPTION_BASE(style), CLI_OPTION_FORMAT(style), {0}};
    cli_parse(&cli_command_unrank, argc, argv, options, 2, 2);
    unsigned n = (unsigned)cli_number(argv[0], "N", 0, PERM_MAX_N);
    uint64_t rank = cli_number(argv[1], "RANK", 0, perm_factorial(n) - 1);
    uint32_t p[PERM_MAX_N];
    cli_check(perm_unrank(cli_order(order_name), n, rank, p));
    cli_print_permutation(p, n, &style);
    return CLI_DONE;
}

const cli_command cli_command_unrank = {
    "unrank", "N RANK [--order O] [OPTIONS]", "Print the permutation of N elements at a rank.",
    "N is at most 20, and RANK is from 0 to N! - 1.\n\n"
    "Options:\n" HELP_ORDER CLI_HELP_FORMAT CLI_HELP_BASE "\nExamples:\n"
    "  perm unrank 5 81\n"
    "  perm unrank 10 999999 --zero-based\n",
    run_unrank};

static void print_digits(perm_parsed *operand, const cli_style *style, void *context) {
    (void)style;
    (void)context;
    uint32_t digits[PERM_MAX_N];
    cli_check(perm_to_digits(operand->p, rankable_size(operand), digits));
    cli_print_as(digits, operand->n, PERM_ONE_LINE, true);
}

static int run_digits(int argc, char **argv) {
    return cli_run_reader(&cli_command_digits, argc, argv, print_digits, NULL);
}

const cli_command cli_command_digits = {
    "digits", "P [OPTIONS]", "Print the factorial-base digits of P's lex rank.",
    "Each digit counts the smaller elements to the right of its position.\n\n"
    "Options:\n" CLI_HELP_READ "\nExamples:\n"
    "  perm digits 42315\n",
    run_digits};

static void print_step(perm_parsed *operand, const cli_style *style, void *context) {
    bool forward = *(const bool *)context;
    if (!(forward ? perm_next : perm_previous)(operand->p, operand->n)) {
        cli_fail_operand("this is the %s permutation in lex order", forward ? "last" : "first");
    }
    cli_print_permutation(operand->p, operand->n, style);
}

static int run_step(const cli_command *command, int argc, char **argv, bool forward) {
    cli_style style = {.multiset = true};
    const cli_option options[] = {CLI_OPTIONS_READ(style), CLI_OPTION_FORMAT(style), {0}};
    int words = cli_parse(command, argc, argv, options, 1, INT_MAX);
    cli_each_permutation(words, argv, &style, print_step, &forward);
    return CLI_DONE;
}

static int run_next(int argc, char **argv) {
    return run_step(&cli_command_next, argc, argv, true);
}

static int run_previous(int argc, char **argv) {
    return run_step(&cli_command_previous, argc, argv, false);
}

#define HELP_STEP                                                                                  \
    "Elements may repeat. Stepping past the end of the order is an error.\n\n"                     \
    "Options:\n" CLI_HELP_FORMAT CLI_HELP_READ "\nExamples:\n"

const cli_command cli_command_next = {"next", "P [OPTIONS]",
                                      "Print the permutation after P in lex order.",
                                      HELP_STEP "  perm next 3421\n  perm next 1221\n", run_next};

const cli_command cli_command_previous = {
    "previous", "P [OPTIONS]", "Print the permutation before P in lex order.",
    HELP_STEP "  perm previous 4123\n  perm previous 2112\n", run_previous};
