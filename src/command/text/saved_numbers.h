/* Whole numbers as NumPy, MATLAB, R and spreadsheets save them. */
#ifndef PERM_TEXT_SAVED_NUMBERS_H
#define PERM_TEXT_SAVED_NUMBERS_H

/* Rewrites 3.0, 3. and 3.00e+00 as 3. Everything keeps its place, so an error in the rest names
 * the right character. */
void text_plain_numbers(char *text);

/* Ends the text at a comment, from # or %. A spreadsheet's error, such as #DIV/0! or #N/A, stands
 * for a lost number, and stays. */
void text_cut_comment(char *text);

#endif
