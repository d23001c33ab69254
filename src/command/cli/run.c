#include "command/cli/commands.h"
#include "command/cli/names.h"
#include "command/cli/selection.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Warns of a run that will take hours. The costs are rough, and only tell minutes from hours. */
static void warn_if_long(const bench_contender *contender, perm_range range, unsigned threads) {
    double nanoseconds_each = bench_has_kernel(contender)                ? 0.05
                              : strcmp(contender->form, "unrolled") == 0 ? 0.5
                                                                         : 3;
    double hours = (double)range.count * nanoseconds_each / threads / 3.6e12;
    if (hours >= 1) {
        fprintf(stderr,
                "perm: %" PRIu64 " permutations will take about %.0f hours or more; "
                "Ctrl-C stops, and --shard splits the work\n",
                range.count, hours);
    }
}

static int run(int argc, char **argv) {
    const char *workload_name = "barrier", *threads_text = "1", *shard = NULL;
    const cli_option options[] = {{"workload", &workload_name, NULL},
                                  {"threads", &threads_text, NULL},
                                  {"shard", &shard, NULL},
                                  {0}};
    cli_parse(&cli_command_run, argc, argv, options, 2, 2);
    cli_check_isa();
    const bench_contender *contender = cli_contender(argv[0]);
    unsigned n = (unsigned)cli_number(argv[1], "N", 0, PERM_MAX_N);
    unsigned threads = (unsigned)cli_number(threads_text, "--threads", 1, PERM_MAX_THREADS);
    bench_workload workload = bench_find_workload(workload_name);
    if (workload == BENCH_WORKLOAD_COUNT) {
        cli_fail_unknown("workload", workload_name, cli_workload_names);
    }
    if (threads > 1 && !perm_has_threads()) {
        cli_fail("--threads needs OpenMP, and this perm was built without it");
    }
    perm_range range = cli_shard(shard, perm_all(n));
    cli_check_ranks(contender, n, range, threads);
    warn_if_long(contender, range, threads);

    bench_outcome outcome;
    cli_check(bench_execute(contender, workload, n, range, threads, &outcome));
    if (range.count == 0 && bench_workloads[workload]->empty_text) {
        cli_print("%s\n", bench_workloads[workload]->empty_text);
    } else {
        cli_print("%" PRIu64 "\n", outcome.answer);
    }
    return CLI_DONE;
}

const cli_command cli_command_run = {
    "run",
    "GENERATOR N [--workload W] [--threads T] [--shard I/M]",
    "Run a workload over all permutations of N elements and print its answer.",
    "  --workload W  what to work out (default: barrier)\n{workloads}"
    "  --threads T   share the ranks between T threads\n"
    "  --shard I/M   only part I of M, counting from 1\n\n"
    "Examples:\n"
    "  perm run heap-recursive 11\n"
    "  perm run lex-block 13 --workload derangements --threads 2\n",
    run,
};
