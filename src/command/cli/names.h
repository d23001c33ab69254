/* The names that the commands accept, taken from the tables that define them. */
#ifndef PERM_CLI_NAMES_H
#define PERM_CLI_NAMES_H

#include <stddef.h>

/* Returns the name at an index, or NULL past the last. */
typedef const char *cli_names(size_t index);
cli_names cli_order_names, cli_contender_names, cli_workload_names, cli_isa_names;

/* Fails with "unknown WHAT 'NAME'; known: ...". */
_Noreturn void cli_fail_unknown(const char *what, const char *name, cli_names *known);

/* Prints a help text, and replaces {orders}, {workloads} and {instruction sets} by their lists. */
void cli_print_help(const char *text);

#endif
