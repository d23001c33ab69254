/* What the subcommands of perm share: the command table's row, options, errors and output. */
#ifndef PERM_CLI_H
#define PERM_CLI_H

#include <perm/order.h>

enum { CLI_DONE = 0, CLI_FAILED = 2 };

/* One long option. With `value` it takes an argument (`--name X` or `--name=X`); with `flag` it
 * takes none. A list of options ends with a zeroed row. */
typedef struct cli_option {
    const char *name;
    const char **value;
    bool *flag;
} cli_option;

/* A subcommand. `run` gets the arguments after the command's name and returns the exit status. */
typedef struct cli_command {
    const char *name;
    const char *arguments; /* the usage line, after the name */
    const char *summary;   /* one line */
    const char *details;   /* options and examples, for `perm NAME --help` */
    int (*run)(int argc, char **argv);
} cli_command;

/* Prints "perm: MESSAGE" as one line on standard error and exits with CLI_FAILED. */
_Noreturn void cli_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Fails with the status's text unless it is PERM_OK. */
void cli_check(perm_status status);

/* Takes the options out of argv, leaves the operands at its front, and returns their number. Fails
 * with the usage line unless that is from `least` to `most`. `--` ends the options. */
int cli_parse(const cli_command *command, int argc, char **argv, const cli_option *options,
              int least, int most);

/* Parses a whole decimal number from `least` to `most`, or fails. `what` names it in the error. */
uint64_t cli_number(const char *text, const char *what, uint64_t least, uint64_t most);

/* Returns the order of that name, or fails. NULL gives lex. */
perm_order cli_order(const char *name);

/* Write to standard output. A closed pipe ends the program quietly; another error fails. */
void cli_write(const void *bytes, size_t size);
void cli_print(const char *format, ...) __attribute__((format(printf, 1, 2)));
void cli_flush(void);

#endif
