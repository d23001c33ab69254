#include "command/cli/cli.h"
#include "command/cli/names.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The options are parsed by hand, because getopt_long would take an operand such as "-3" for
 * one. */
static const cli_option *find_option(const cli_option *options, const char *name, size_t length) {
    for (; options && options->name; options++) {
        if (strlen(options->name) == length && strncmp(options->name, name, length) == 0) {
            return options;
        }
    }
    return NULL;
}

int cli_parse(const cli_command *command, int argc, char **argv, const cli_option *options,
              int least, int most) {
    int operands = 0;
    bool options_ended = false;
    for (int i = 0; i < argc; i++) {
        if (options_ended || strncmp(argv[i], "--", 2) != 0) {
            argv[operands++] = argv[i];
            continue;
        }
        const char *name = argv[i] + 2;
        if (*name == '\0') {
            options_ended = true;
            continue;
        }
        size_t length = strcspn(name, "=");
        const cli_option *option = find_option(options, name, length);
        if (!option) {
            cli_fail("unknown option '%s'; see 'perm %s --help'", argv[i], command->name);
        }
        if (option->flag) {
            if (name[length]) {
                cli_fail("--%s takes no value", option->name);
            }
            *option->flag = true;
        } else if (name[length]) {
            *option->value = name + length + 1;
        } else if (++i < argc) {
            *option->value = argv[i];
        } else {
            cli_fail("--%s needs a value", option->name);
        }
    }
    if (operands < least || operands > most) {
        cli_fail("too %s arguments; usage: perm %s %s", operands < least ? "few" : "many",
                 command->name, command->arguments);
    }
    return operands;
}

uint64_t cli_number(const char *text, const char *what, uint64_t least, uint64_t most) {
    errno = 0;
    uint64_t value = strtoull(text, NULL, 10);
    bool digits_only = *text && text[strspn(text, "0123456789")] == '\0';
    if (!digits_only || errno || value < least || value > most) {
        cli_fail("%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", what, least,
                 most, text);
    }
    return value;
}

perm_order cli_order(const char *name) {
    perm_order order = PERM_LEX;
    if (name && perm_order_from_name(name, &order) != PERM_OK) {
        cli_fail_unknown("order", name, cli_order_names);
    }
    return order;
}
