#include "command/text/lines.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* LONGEST_LINE has room for the longest permutation that can be parsed, and stops endless input
 * that has no line breaks. */
enum { LONGEST_LINE = 1 << 29, DOS_END_OF_FILE = 0x1a };

/* The next byte or UTF-16 code unit, or EOF. */
static int next_unit(text_lines *lines) {
    int first = getc_unlocked(lines->file);
    if (first == EOF || lines->encoding == TEXT_BYTES) {
        return first;
    }
    int second = getc_unlocked(lines->file);
    if (second == EOF) {
        lines->error = "the UTF-16 text ends in the middle of a character";
        return EOF;
    }
    return lines->encoding == TEXT_UTF16_LE ? second << 8 | first : first << 8 | second;
}

static bool ends_with(const text_lines *lines, const char *bytes) {
    size_t size = strlen(bytes);
    return lines->length >= size && memcmp(lines->line + lines->length - size, bytes, size) == 0;
}

/* Handles a byte-order mark or a no-break space, if the byte just appended completes one. */
static void interpret_marks(text_lines *lines) {
    if (ends_with(lines, "\xef\xbb\xbf")) {
        lines->length -= 3;
    } else if (ends_with(lines, "\xc2\xa0")) {
        lines->line[--lines->length - 1] = ' ';
    } else if (lines->number == 1 && lines->length == 2 &&
               (ends_with(lines, "\xff\xfe") || ends_with(lines, "\xfe\xff"))) {
        lines->encoding = lines->line[0] == '\xff' ? TEXT_UTF16_LE : TEXT_UTF16_BE;
        lines->length = 0;
    }
}

static void append_byte(text_lines *lines, int byte) {
    if (lines->length + 1 >= lines->capacity) {
        size_t capacity = lines->capacity ? 2 * lines->capacity : 256;
        char *line = capacity <= LONGEST_LINE ? realloc(lines->line, capacity) : NULL;
        if (!line) {
            lines->error = capacity <= LONGEST_LINE ? "out of memory" : "the line is too long";
            return;
        }
        lines->line = line;
        lines->capacity = capacity;
    }
    lines->line[lines->length++] = (char)byte;
    if (byte >= 0x80) {
        interpret_marks(lines);
    }
}

/* Appends a byte, or a UTF-16 code unit as UTF-8. Surrogates are not paired up, because no
 * character beyond 16 bits means anything to the parsers. */
static void append_unit(text_lines *lines, int unit) {
    if (unit == 0) {
        lines->error = "a NUL byte: this is not UTF-8 text, or UTF-16 with a byte-order mark";
    } else if (unit < 0x80 || lines->encoding == TEXT_BYTES) {
        append_byte(lines, unit == DOS_END_OF_FILE ? ' ' : unit);
    } else {
        if (unit < 0x800) {
            append_byte(lines, 0xc0 | unit >> 6);
        } else {
            append_byte(lines, 0xe0 | unit >> 12);
            append_byte(lines, 0x80 | (unit >> 6 & 0x3f));
        }
        append_byte(lines, 0x80 | (unit & 0x3f));
    }
}

/* Reads one line. Returns false if it ended at the end of the file. */
static bool read_line(text_lines *lines) {
    lines->length = 0;
    lines->number++;
    int unit = next_unit(lines);
    if (unit == '\n' && lines->after_return) {
        unit = next_unit(lines);
    }
    for (; unit != EOF && unit != '\n' && unit != '\r' && !lines->error; unit = next_unit(lines)) {
        append_unit(lines, unit);
    }
    if (unit == EOF && ferror(lines->file)) {
        lines->error = strerror(errno);
    }
    lines->after_return = unit == '\r';
    return unit != EOF;
}

bool text_next_line(text_lines *lines) {
    for (bool more = !feof(lines->file); more && !lines->error;) {
        more = read_line(lines);
        if (lines->length && !lines->error) {
            lines->line[lines->length] = '\0';
            if (strspn(lines->line, " \t") < lines->length) {
                return true;
            }
        }
    }
    return false;
}

void text_lines_free(text_lines *lines) {
    free(lines->line);
    lines->line = NULL;
    lines->length = lines->capacity = 0;
}
