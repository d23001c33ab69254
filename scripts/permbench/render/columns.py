"""Fits a table into a terminal's width without breaking a name or a number."""

import re
import textwrap
from dataclasses import replace

from rich.cells import cell_len

from permbench.render.table import Table
from permbench.text import one_line

GAP = 2
_GLUE = "\N{NO-BREAK SPACE}"
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=[nµm]?s\b)|(?<=\bn) (?==)|(?<=\bn =) ")


def _glued(text: str) -> str:
    return _BEFORE_UNIT.sub(_GLUE, one_line(text))


def wrap(text: str, width: int) -> str:
    lines = [
        part
        for line in text.splitlines()
        for part in textwrap.wrap(
            _glued(line), width, break_long_words=False, break_on_hyphens=False
        )
        or [""]
    ]
    return "\n".join(lines).replace(_GLUE, " ")


def _widest(cells: list[str], separator: str) -> int:
    lines = [_glued(line) for cell in cells for line in cell.splitlines()]
    return max((cell_len(part) for line in lines for part in line.split(separator)), default=1) or 1


def fit(table: Table, width: int) -> list[Table]:
    """Cells wrap between words, headers and text first. Columns that still do not fit go into a
    further table, which repeats those that name the row."""
    columns = [list(cells) for cells in zip(table.headers, *table.rows, strict=True)]
    least = [_widest(cells, "\n" if table.is_code else " ") for cells in columns]
    room = width - GAP * (len(columns) - 1)
    naming = 2 if table.headers[1:2] == ["Build"] else 0 if table.is_code else 1
    if sum(least) > room and len(columns) > naming + 1:
        cut = (naming + len(columns) + 1) // 2
        parts = list(range(cut)), [*range(naming), *range(cut, len(columns))]
        return [each for kept in parts for each in fit(table.with_columns(kept), width)]
    widths = [_widest(cells, "\n") for cells in columns]
    for floors in ([max(_widest(c[1:], "\n"), least[i]) for i, c in enumerate(columns)], least):
        while sum(widths) > room and widths != floors:
            widths[max(range(len(widths)), key=lambda i: widths[i] - floors[i])] -= 1
    if table.is_code:
        return [table]
    headers, *rows = (
        [wrap(*at) for at in zip(row, widths, strict=True)] for row in (table.headers, *table.rows)
    )
    return [replace(table, headers=headers, rows=rows)]
