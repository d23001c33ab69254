/* perm cycles, inversions and info: commands that describe a permutation. */
#include "command/cli/commands.h"
#include "command/cli/notation.h"

#include <perm/algebra.h>

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

static void print_cycles(perm_parsed *operand, const cli_style *style, void *context) {
    (void)context;
    cli_print_as(operand->p, operand->n, PERM_CYCLES, style->zero_based);
}

static void print_graph(perm_parsed *operand, const cli_style *style, void *context) {
    (void)context;
    size_t base = !style->zero_based;
    cli_print("digraph permutation {\n    node [shape=circle];\n");
    for (size_t x = 0; x < operand->n; x++) {
        cli_print("    %zu -> %zu;\n", x + base, operand->p[x] + base);
    }
    cli_print("}\n");
}

static int run_cycles(int argc, char **argv) {
    cli_style style = {0};
    bool dot = false;
    const cli_option options[] = {CLI_OPTIONS_READ(style), {"dot", NULL, &dot}, {0}};
    int words = cli_parse(&cli_command_cycles, argc, argv, options, 1, INT_MAX);
    cli_each_permutation(words, argv, &style, dot ? print_graph : print_cycles, NULL);
    return CLI_DONE;
}

const cli_command cli_command_cycles = {
    "cycles", "P [OPTIONS]", "Print P in cycle notation, or as a graph.",
    "Options:\n"
    "  --dot         write the graph for Graphviz\n" CLI_HELP_READ "\nExamples:\n"
    "  perm cycles 724159368\n"
    "  perm cycles 624315 --dot | dot -Tsvg > cycles.svg\n",
    run_cycles};

static void print_inversions(perm_parsed *operand, const cli_style *style, void *context) {
    (void)style;
    (void)context;
    uint64_t count = 0;
    cli_check(perm_inversions(operand->p, operand->n, &count));
    cli_print("%" PRIu64 "\n", count);
}

typedef struct pair_printer {
    const uint32_t *p;
    uint32_t base;
} pair_printer;

static bool print_pair(size_t i, size_t j, void *context) {
    const pair_printer *out = context;
    cli_print("(%" PRIu32 " %" PRIu32 ")\n", out->p[i] + out->base, out->p[j] + out->base);
    return true;
}

static void print_pairs(perm_parsed *operand, const cli_style *style, void *context) {
    size_t *lists = context;
    if ((*lists)++) {
        cli_print("\n");
    }
    pair_printer out = {operand->p, !style->zero_based};
    cli_check(perm_each_inversion(operand->p, operand->n, print_pair, &out));
}

static int run_inversions(int argc, char **argv) {
    cli_style style = {0};
    bool pairs = false;
    size_t lists = 0;
    const cli_option options[] = {CLI_OPTIONS_READ(style), {"pairs", NULL, &pairs}, {0}};
    int words = cli_parse(&cli_command_inversions, argc, argv, options, 1, INT_MAX);
    cli_each_permutation(words, argv, &style, pairs ? print_pairs : print_inversions, &lists);
    return CLI_DONE;
}

const cli_command cli_command_inversions = {
    "inversions", "P [OPTIONS]", "Count or list the pairs that are out of order.",
    "Options:\n"
    "  --pairs       list the pairs of elements, one a line\n" CLI_HELP_READ "\nExamples:\n"
    "  perm inversions 24135\n"
    "  perm inversions --pairs 24135\n"
    "  perm random 1000000 | perm inversions -\n",
    run_inversions};

static void print_fixed_points(const perm_parsed *operand, bool zero_based) {
    uint32_t *points = cli_allocate(operand->n, sizeof *points);
    size_t count = 0;
    cli_check(perm_fixed_points(operand->p, operand->n, points, &count));
    cli_print("fixed points: %s", count ? "" : "none");
    cli_print_as(points, count, PERM_ONE_LINE, zero_based);
    free(points);
}

static void print_info(perm_parsed *operand, const cli_style *style, void *context) {
    size_t *reports = context;
    int sign = 0;
    uint64_t order = 0;
    cli_check(perm_sign(operand->p, operand->n, &sign));
    perm_status order_status = perm_element_order(operand->p, operand->n, &order);

    cli_print("%selements: %zu\none-line: ", (*reports)++ ? "\n" : "", operand->n);
    cli_print_permutation(operand->p, operand->n, style);
    cli_print("cycles: ");
    print_cycles(operand, style, NULL);
    print_fixed_points(operand, style->zero_based);
    cli_print("inversions: ");
    print_inversions(operand, style, NULL);
    cli_print("sign: %+d (%s)\n", sign, sign > 0 ? "even" : "odd");
    /* The element's order comes last, so that the other facts are printed even if it overflows. */
    if (order_status == PERM_ERR_OVERFLOW) {
        cli_fail_operand("the order overflows: it does not fit in 64 bits");
    }
    cli_check(order_status);
    cli_print("order: %" PRIu64 "\n", order);
}

static int run_info(int argc, char **argv) {
    size_t reports = 0;
    return cli_run_reader(&cli_command_info, argc, argv, print_info, &reports);
}

const cli_command cli_command_info = {
    "info", "P [OPTIONS]", "Print the cycles, fixed points, inversions, sign and order of P.",
    "Options:\n" CLI_HELP_READ "\nExamples:\n"
    "  perm info 724159368\n"
    "  perm info '(1 4 3)' --size 5\n",
    run_info};
