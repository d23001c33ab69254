/* perm-bench --serve: permbench decides what runs when, and Google Benchmark holds the clock.
 * One request a line, one line of JSON in reply:
 *
 *   list                                          what this binary can run
 *   verify CONTENDER [N]                          {}
 *   prove CONTENDER N                             {}, if its barrier build counts n! visits
 *   count CONTENDER N                             {"end": ...}, for one without an order
 *   written LISTING N                             {"written": ..., "watched": ...}
 *   solve WORKLOAD N                              {"answer": ..., ...}, for a user's workload
 *   time CONTENDER WORKLOAD N THREADS ITERATIONS  Google Benchmark's report
 *   time OPERATION VARIANT N 1 ITERATIONS         the same
 *   forecast CONTENDER WORKLOAD N FIRST COUNT     the same for a range of ranks, to tell the user
 *                                                 how long a run will take
 *
 * Any may get {"error": ...}. After a change to these, raise the number in bench/interface.
 */
#include "harness/harness.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_WORDS = 6, READ_INPUT_STATUS = 86 /* measure/server.py knows it */ };

static void list_contender(FILE *out, const bench_contender *contender) {
    const bool has_order = contender != &bench_store_limit && bench_has_order(contender);
    fprintf(out, "{\"name\": \"%s\", \"form\": \"%s\", \"order\": \"%s\", ", contender->name,
            contender->form, has_order ? perm_order_name(contender->order) : "");
    fprintf(out, "\"least_n\": %u, \"takes_ranges\": %s, \"offsets\": {", contender->least_n,
            bench_takes_ranges(contender) ? "true" : "false");
    /* Where each workload's runner starts in its 64-byte line, now that it is linked and loaded. */
    for (int w = 0, listed = 0; w < BENCH_WORKLOAD_COUNT; w++) {
        if (contender->runners[w]) {
            fprintf(out, "%s\"%s\": %u", listed++ ? ", " : "", bench_workloads[w]->name,
                    (unsigned)((uintptr_t)contender->runners[w] % 64));
        }
    }
    fputs("}}", out);
}

static void list(FILE *out) {
    fprintf(out, "{\"isa\": \"%s\", \"threads\": %s, \"isas\": [", perm_isa_name(perm_isa_active()),
            perm_has_threads() ? "true" : "false");
    for (perm_isa isa = 0; perm_isa_name(isa); isa++) {
        fprintf(out, "%s\"%s\"", isa ? ", " : "", perm_isa_name(isa));
    }
    fputs("], \"generators\": [", out);
    for (size_t i = 0; bench_roster_at(i); i++) {
        fputs(i ? ", " : "", out);
        list_contender(out, bench_roster_at(i));
    }
    fputs("], \"operations\": [", out);
    bench_operation_name name;
    for (size_t i = 0; bench_operation_at(i, &name); i++) {
        fprintf(out, "%s{\"name\": \"%s\", \"variant\": \"%s\", \"n\": %u}", i ? ", " : "",
                name.operation, name.variant, name.n);
    }
    fputs("]}\n", out);
}

typedef struct request {
    char *words[MOST_WORDS];
    int count;
    const bench_contender *contender; /* the one that the second word names, or NULL */
} request;

static bool is_request(const request *asked, const char *verb, int words) {
    return asked->count == words && strcmp(asked->words[0], verb) == 0;
}

static uint64_t number(const request *asked, int index) {
    return strtoull(asked->words[index], NULL, 10);
}

static bool register_operation(const request *asked) {
    bench_operation_name name;
    for (size_t i = 0; is_request(asked, "time", 6) && bench_operation_at(i, &name); i++) {
        if (strcmp(name.operation, asked->words[1]) == 0 &&
            strcmp(name.variant, asked->words[2]) == 0 && name.n == number(asked, 3)) {
            bench_register_operation(i, (int64_t)number(asked, 5));
            return true;
        }
    }
    return false;
}

static bool register_enumeration(const request *asked) {
    if (asked->count < 6 || !asked->contender || number(asked, 3) > PERM_MAX_N) {
        return false;
    }
    const unsigned n = (unsigned)number(asked, 3);
    bench_enumeration run = {
        asked->contender, bench_find_workload(asked->words[2]), n, perm_all(n), 1, false};
    if (run.workload == BENCH_WORKLOAD_COUNT || !run.contender->runners[run.workload]) {
        return false;
    }
    if (is_request(asked, "time", 6)) {
        run.threads = (unsigned)number(asked, 4);
        bench_register_enumeration(&run, (int64_t)number(asked, 5));
    } else if (is_request(asked, "forecast", 6) && number(asked, 5) > 0) {
        run.range = (perm_range){number(asked, 4), number(asked, 5)};
        bench_register_enumeration(&run, 1);
    } else {
        return false;
    }
    return true;
}

/* Answers the requests that name a contender and an n, and time nothing. Returns false if the
 * request is not one of those, or if it fails. */
static bool inspect(FILE *out, const request *asked, bench_message problem) {
    if (asked->count < 3 || !asked->contender || number(asked, 2) > PERM_MAX_N) {
        return false;
    }
    const unsigned n = (unsigned)number(asked, 2);
    _Alignas(64) uint32_t p[PERM_MAX_N] = {0};
    char text[BENCH_ROW_TEXT_SIZE];
    if ((is_request(asked, "verify", 3) && bench_verify_size(asked->contender, n, problem)) ||
        (is_request(asked, "prove", 3) && bench_verify_timed_count(asked->contender, n, problem))) {
        fputs("{}\n", out);
    } else if (is_request(asked, "count", 3) &&
               bench_verify_count(asked->contender, n, p, problem)) {
        fprintf(out, "{\"end\": \"%s\"}\n", bench_row_text(p, n, text));
    } else if (is_request(asked, "written", 3) && asked->contender->own_array) {
        fprintf(out, "{\"written\": %d, \"watched\": %d}\n",
                bench_rows_written(asked->contender, n), BENCH_WATCHED_ROWS);
    } else {
        return false;
    }
    return true;
}

static bool solve(FILE *out, const request *asked, bench_message problem) {
    const bench_workload workload =
        is_request(asked, "solve", 3) ? bench_find_workload(asked->words[1]) : BENCH_WORKLOAD_COUNT;
    return workload != BENCH_WORKLOAD_COUNT && bench_workloads[workload]->own &&
           number(asked, 2) <= PERM_MAX_N &&
           bench_solve(workload, (unsigned)number(asked, 2), out, problem);
}

/* No message holds a quote or a backslash, so none needs escaping. */
static void answer(FILE *out, const request *asked) {
    bench_message problem = "unknown request";
    if (is_request(asked, "list", 1)) {
        list(out);
    } else if (is_request(asked, "verify", 2) && asked->contender &&
               bench_verify(asked->contender, problem)) {
        fputs("{}\n", out);
    } else if (register_enumeration(asked) || register_operation(asked)) {
        shim_run_to_line(out);
    } else if (!solve(out, asked, problem) && !inspect(out, asked, problem)) {
        fprintf(out, "{\"error\": \"%s\"}\n", problem);
    }
    fflush(out);
}

static void refuse_input(int signal_number) {
    (void)signal_number;
    _exit(READ_INPUT_STATUS);
}

/* Makes any read of standard input end the process. The timed code runs in many processes, which
 * cannot all have the user's input, and at the end of an empty one it would go on with no data. */
static bool trap_input(void) {
    int ends[2];
    return pipe(ends) == 0 && write(ends[1], "\n", 1) == 1 && dup2(ends[0], STDIN_FILENO) >= 0 &&
           signal(SIGIO, refuse_input) != SIG_ERR && fcntl(ends[1], F_SETOWN, getpid()) == 0 &&
           fcntl(ends[1], F_SETFL, O_ASYNC) == 0;
}

int bench_serve(void) {
    /* Requests and replies get descriptors of their own, out of the way of a user's code. */
    FILE *in = fdopen(dup(STDIN_FILENO), "r"), *out = fdopen(dup(STDOUT_FILENO), "w");
    if (!in || !out || dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO) < 0 || !trap_input()) {
        perror("perm-bench");
        return 2;
    }
    char line[512];
    while (fgets(line, sizeof line, in)) {
        request asked = {0};
        for (char *word = strtok(line, " \r\n"); word && asked.count < MOST_WORDS;
             word = strtok(NULL, " \r\n")) {
            asked.words[asked.count++] = word;
        }
        asked.contender = asked.count > 1 ? bench_roster_find(asked.words[1]) : NULL;
        answer(out, &asked);
    }
    fclose(in);
    fclose(out);
    signal(SIGIO, SIG_IGN); /* closing the pipe raises it too */
    return 0;
}
