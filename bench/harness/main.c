/* perm-bench: the program that holds all the benchmarks. It takes Google Benchmark's usual
 * flags. */
#include "harness/harness.h"

#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "perm-bench [--n=N] [--workload=W] [--threads=T] [Google Benchmark's flags]\n"
    "  Verifies and times every generator (default: n = 10, barrier, one thread)\n"
    "  and every library operation. permbench drives it with --serve.\n";

static _Noreturn void fail(const char *problem, const char *detail) {
    fprintf(stderr, "perm-bench: %s%s\n", problem, detail);
    exit(2);
}

static const char *value_of(const char *argument, const char *flag) {
    return strncmp(argument, flag, strlen(flag)) == 0 ? argument + strlen(flag) : NULL;
}

static unsigned number_up_to(const char *text, unsigned most, const char *argument) {
    char *end;
    unsigned long value = strtoul(text, &end, 10);
    if (end == text || *end || value < 1 || value > most) {
        fprintf(stderr, "perm-bench: %s needs a number from 1 to %u\n", argument, most);
        exit(2);
    }
    return (unsigned)value;
}

static int run_all(bench_enumeration run) {
    run.range = perm_all(run.n);
    for (size_t i = 0; (run.contender = bench_roster_at(i)); i++) {
        if (run.contender->runners[run.workload] &&
            (run.threads == 1 || bench_takes_ranges(run.contender))) {
            bench_register_enumeration(&run, 0);
        }
    }
    bench_operation_name name;
    for (size_t i = 0; bench_operation_at(i, &name); i++) {
        bench_register_operation(i, 0);
    }
    /* Google Benchmark 1.7 would exit with 0 if nothing matched or if a benchmark failed. In the
     * first case, it has already printed a message. */
    if (shim_run() == 0) {
        return 2;
    }
    if (shim_any_failed()) {
        fail("a benchmark failed", "");
    }
    return 0;
}

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--help") == 0) {
            puts(usage);
        }
    }
    shim_initialize(&argc, argv);
    bench_enumeration run = {
        .workload = BENCH_BARRIER, .n = 10, .threads = 1, .verify_first = true};
    bool serve = false;
    for (int i = 1; i < argc; i++) {
        const char *value;
        bench_message problem;
        if (strcmp(argv[i], "--serve") == 0) {
            serve = true;
        } else if (strcmp(argv[i], "--unverified") == 0) {
            run.verify_first = false; /* it would count in a profile */
        } else if ((value = value_of(argv[i], "--n="))) {
            run.n = number_up_to(value, PERM_MAX_N, argv[i]);
        } else if ((value = value_of(argv[i], "--threads="))) {
            run.threads = number_up_to(value, PERM_MAX_THREADS, argv[i]);
        } else if ((value = value_of(argv[i], "--workload="))) {
            run.workload = bench_find_workload(value);
            if (run.workload == BENCH_WORKLOAD_COUNT) {
                fail("unknown workload: ", value);
            }
        } else if ((value = value_of(argv[i], "--candidate="))) {
            if (!bench_load_candidate(value, problem)) {
                fail("cannot load the candidate: ", problem);
            }
        } else {
            fail("unknown argument: ", argv[i]);
        }
    }
    return serve ? bench_serve() : run_all(run);
}
