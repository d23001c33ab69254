/* perm tsp */
#include "command/cli/commands.h"
#include "command/cli/notation.h"
#include "command/tsp/search.h"
#include "command/tsp/tsplib.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

static void read_problem(const char *path, tsp_problem *problem) {
    bool is_input = strcmp(path, "-") == 0;
    FILE *file = is_input ? stdin : fopen(path, "rb");
    if (!file) {
        cli_fail("cannot open %s: %s", path, strerror(errno));
    }
    char message[TSP_MESSAGE_SIZE];
    bool good = tsp_read(file, problem, message);
    if (!is_input) {
        fclose(file);
    }
    if (!good) {
        cli_fail("%s: %s", is_input ? "standard input" : path, message);
    }
    if (message[0]) {
        fprintf(stderr, "perm: warning: %s\n", message);
    }
}

static int run_tsp(int argc, char **argv) {
    cli_style style = {0};
    const cli_option options[] = {CLI_OPTION_BASE(style), {0}};
    cli_parse(&cli_command_tsp, argc, argv, options, 1, 1);
    tsp_problem problem;
    tsp_tour tour;
    read_problem(argv[0], &problem);
    style.zero_based = style.zero_based || problem.counts_from_zero;
    cli_check(tsp_solve(&problem, &tour));
    cli_print("%" PRId64 "\n", tour.length);
    cli_print_permutation(tour.city, problem.cities, &style);
    return CLI_DONE;
}

const cli_command cli_command_tsp = {
    "tsp", "FILE [--zero-based]", "Find the shortest round trip through up to 20 cities.",
    "Prints the length, and then the tour. FILE is in TSPLIB format, with EUC_2D, CEIL_2D, GEO,\n"
    "ATT or EXPLICIT weights. Give - to read it from standard input.\n\n"
    "Options:\n" CLI_HELP_BASE "\nExamples:\n"
    "  perm tsp burma14.tsp\n"
    "  gzip -dc ulysses16.tsp.gz | perm tsp -\n",
    run_tsp};
