#include "command/cli/names.h"

#include "command/cli/cli.h"
#include "contenders/contenders.h"

#include <stdio.h>
#include <string.h>

const char *cli_order_names(size_t index) {
    return perm_order_name((perm_order)index);
}

const char *cli_contender_names(size_t index) {
    return bench_contender_at(index) ? bench_contender_at(index)->name : NULL;
}

const char *cli_workload_names(size_t index) {
    return index < BENCH_WORKLOAD_COUNT ? bench_workloads[index]->name : NULL;
}

const char *cli_isa_names(size_t index) {
    return perm_isa_name((perm_isa)index);
}

/* Returns all the names, separated by commas, in a buffer that the next call overwrites. */
static const char *joined(cli_names *names) {
    static char text[1024];
    size_t used = 0;
    for (size_t i = 0; names(i) && used < sizeof text; i++) {
        used += (size_t)snprintf(text + used, sizeof text - used, "%s%s", i ? ", " : "", names(i));
    }
    return text;
}

void cli_fail_unknown(const char *what, const char *name, cli_names *known) {
    cli_fail("unknown %s '%s'; known: %s", what, name, joined(known));
}

/* If *text starts with `word`, moves past it and returns true. */
static bool skip_prefix(const char **text, const char *word) {
    const bool matches = strncmp(*text, word, strlen(word)) == 0;
    *text += matches ? strlen(word) : 0;
    return matches;
}

void cli_print_help(const char *text) {
    while (*text) {
        if (skip_prefix(&text, "{orders}")) {
            cli_print("%s", joined(cli_order_names));
        } else if (skip_prefix(&text, "{instruction sets}")) {
            cli_print("%s", joined(cli_isa_names));
        } else if (skip_prefix(&text, "{workloads}")) {
            for (size_t i = 0; i < BENCH_WORKLOAD_COUNT; i++) {
                cli_print("%16s%s: %s\n", "", bench_workloads[i]->name, bench_workloads[i]->help);
            }
        } else {
            cli_write(text++, 1);
        }
    }
}
