/* Reads text a line at a time, however it was saved. All of the command's input passes here. */
#ifndef PERM_TEXT_LINES_H
#define PERM_TEXT_LINES_H

#include <stdbool.h>
#include <stdio.h>

typedef enum text_encoding { TEXT_BYTES, TEXT_UTF16_LE, TEXT_UTF16_BE } text_encoding;

/* To start reading, set `file` and zero the rest. */
typedef struct text_lines {
    FILE *file;
    char *line;        /* the current line, NUL-terminated and without its line ending */
    size_t length;     /* the length of that line */
    size_t number;     /* its line number, from 1 */
    const char *error; /* why reading stopped, or NULL at the end of the file */
    size_t capacity;
    text_encoding encoding;
    bool after_return; /* the last line ended with CR, so an LF may be left over */
} text_lines;

/* Moves to the next line that is not blank. Returns false at the end of the file, or on an error.
 *
 * Lines end with LF, CRLF or CR. UTF-16 is recognised by its byte-order mark, and becomes UTF-8.
 * Other bytes pass unchanged, so comments may be in any code page. Byte-order marks are dropped,
 * and no-break spaces and the DOS end-of-file mark become spaces. */
bool text_next_line(text_lines *lines);

/* Releases the line, and leaves the file open. */
void text_lines_free(text_lines *lines);

#endif
