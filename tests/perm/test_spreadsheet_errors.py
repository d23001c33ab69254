"""A spreadsheet error such as #N/A looks like a comment, but stands for a lost number."""

import pytest


@pytest.mark.parametrize("row", ["#DIV/0!,1,2", "2,1,#N/A", "2;1;#NAME?", "2\t1\t#WERT!"])
def test_an_error_in_a_row_is_refused(perm, row):
    done = perm("rank", "-", input=f"1,2,3\n{row}\n", status=2)
    assert "line 2" in done.stderr and "unexpected '#'" in done.stderr


def test_comments_in_capitals_are_still_comments(perm):
    assert perm("rank", "-", input="#TODO\n# DONE!\n%NOTE!\n2 1 #\n").stdout == "1\n"
