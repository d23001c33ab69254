/* Cleans up lists of whole numbers that NumPy, MATLAB, R or a spreadsheet has saved. */
#ifndef PERM_TEXT_SAVED_NUMBERS_H
#define PERM_TEXT_SAVED_NUMBERS_H

/* Rewrites 3.0, 3. and 3.00e+00 as 3, in place. Nothing else moves, so that a later error message
 * points at the right character. */
void text_plain_numbers(char *text);

/* Cuts off a comment that starts with # or %. A spreadsheet's error, such as #DIV/0! or #N/A, is
 * kept: it stands for a lost number, so the parser must reject it. */
void text_cut_comment(char *text);

#endif
