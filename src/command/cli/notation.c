#include "command/cli/notation.h"

#include "command/text/lines.h"
#include "command/text/saved_numbers.h"

#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { QUOTED_BYTES = 60 };

/* The line of standard input that is being worked on, or 0. */
static size_t input_line;

void cli_fail_operand(const char *format, ...) {
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (input_line) {
        cli_fail("line %zu: %s", input_line, message);
    }
    cli_fail("%s", message);
}

void *cli_allocate(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    if (!memory) {
        cli_fail("%s", perm_status_text(PERM_ERR_MEMORY));
    }
    return memory;
}

bool cli_resize(perm_parsed *operand, size_t n) {
    if (operand->notation == PERM_CYCLES && operand->n < n) {
        cli_check(perm_parsed_extend(operand, n));
    }
    return operand->n == n;
}

static _Noreturn void fail_to_parse(const char *text, perm_status status,
                                    const perm_parsed *parsed) {
    const char *advice = "";
    if (status == PERM_ERR_AMBIGUOUS) {
        advice = "; pick one with --one-line or --cycles";
    } else if (parsed->met_zero) {
        advice = "; --zero-based counts from 0";
    }
    /* The quote stops at the first byte beyond ASCII, which may not be valid UTF-8. */
    int quoted = 0;
    while (quoted < QUOTED_BYTES && text[quoted] && (unsigned char)text[quoted] < 0x80) {
        quoted++;
    }
    cli_fail_operand("'%.*s%s': %s%s", quoted, text, text[quoted] ? "..." : "", parsed->message,
                     advice);
}

static void visit_text(const char *text, const cli_style *style, cli_visitor visit, void *context) {
    perm_parse_options options = {.zero_based = style->zero_based, .multiset = style->multiset};
    if (style->one_line || style->cycles) {
        options.lone_group = style->cycles ? PERM_CYCLES : PERM_ONE_LINE;
    }
    perm_parsed operand;
    perm_status status = perm_parse(text, strlen(text), &options, &operand);
    if (status != PERM_OK) {
        fail_to_parse(text, status, &operand);
    }
    if (style->size &&
        !cli_resize(&operand, cli_number(style->size, "--size", 0, PERM_PARSE_MAX_N))) {
        cli_fail_operand("the permutation has %zu elements, but --size is %s", operand.n,
                         style->size);
    }
    visit(&operand, style, context);
    perm_parsed_free(&operand);
}

static void visit_input(const cli_style *style, cli_visitor visit, void *context) {
    text_lines lines = {.file = stdin};
    while (text_next_line(&lines)) {
        input_line = lines.number;
        text_cut_comment(lines.line);
        text_plain_numbers(lines.line);
        /* A spreadsheet saves a blank row as its separators alone. */
        if (lines.line[strspn(lines.line, " \t,;")]) {
            visit_text(lines.line, style, visit, context);
        }
    }
    input_line = 0;
    text_lines_free(&lines);
    if (lines.error) {
        cli_fail("standard input, line %zu: %s", lines.number, lines.error);
    }
}

static char *join_words(int count, char **words) {
    size_t size = 0;
    for (int i = 0; i < count; i++) {
        size += strlen(words[i]) + 1;
    }
    char *text = cli_allocate(size, 1);
    for (size_t used = 0; used < size; words++) {
        used += (size_t)snprintf(text + used, size - used, "%s ", *words);
    }
    return text;
}

void cli_each_permutation(int count, char **words, const cli_style *style, cli_visitor visit,
                          void *context) {
    if (style->one_line && style->cycles) {
        cli_fail("give --one-line or --cycles, not both");
    }
    cli_format(style); /* a wrong name is an error even when the input is empty */
    if (count == 1 && strcmp(words[0], "-") == 0) {
        visit_input(style, visit, context);
        return;
    }
    char *text = join_words(count, words);
    text_plain_numbers(text);
    visit_text(text, style, visit, context);
    free(text);
}

int cli_run_reader(const cli_command *command, int argc, char **argv, cli_visitor visit,
                   void *context) {
    cli_style style = {0};
    const cli_option options[] = {CLI_OPTIONS_READ(style), {0}};
    int words = cli_parse(command, argc, argv, options, 1, INT_MAX);
    cli_each_permutation(words, argv, &style, visit, context);
    return CLI_DONE;
}

perm_notation cli_format(const cli_style *style) {
    if (!style->format || strcmp(style->format, "one-line") == 0) {
        return PERM_ONE_LINE;
    }
    if (strcmp(style->format, "two-line") == 0) {
        return PERM_TWO_LINE;
    }
    if (strcmp(style->format, "cycles") == 0) {
        return PERM_CYCLES;
    }
    cli_fail("unknown format '%s'; known: one-line, two-line, cycles", style->format);
}

void cli_print_as(const uint32_t *p, size_t n, perm_notation notation, bool zero_based) {
    char *text = NULL;
    perm_status status = perm_format(p, n, notation, zero_based, &text);
    if (status == PERM_ERR_NOT_PERMUTATION) {
        cli_fail_operand("a sequence with repeats or gaps has only a one-line form");
    }
    cli_check(status);
    size_t length = strlen(text);
    text[length] = '\n';
    cli_write(text, length + 1);
    free(text);
}

void cli_print_permutation(const uint32_t *p, size_t n, const cli_style *style) {
    cli_print_as(p, n, cli_format(style), style->zero_based);
}
