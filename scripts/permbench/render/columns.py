"""Fits a table into a terminal's width without breaking a name or a number."""

import re
import textwrap
from dataclasses import replace

from rich.cells import cell_len

from permbench.render.table import Table, Toned, tone_of
from permbench.text import one_line

GAP = 2  # the spaces between two columns
_GLUE = "\N{NO-BREAK SPACE}"
# The spaces at which no line may break: before a unit of time, and on both sides of = in "n = 12".
_UNBREAKABLE_SPACE = re.compile(r"(?<=\d) (?=[nµm]?s\b)|(?<=\bn) (?==)|(?<=\bn =) ")


def _glued(text: str) -> str:
    return _UNBREAKABLE_SPACE.sub(_GLUE, one_line(text))


def wrap(text: str, width: int) -> str:
    """Wraps text at spaces only, so a word that is longer than `width` overflows its line."""
    lines = [
        part
        for line in text.splitlines()
        for part in textwrap.wrap(
            _glued(line), width, break_long_words=False, break_on_hyphens=False
        )
        or [""]
    ]
    return "\n".join(lines).replace(_GLUE, " ")


def _wrapped(cell: str, width: int) -> str:
    return Toned.of(wrap(cell, width), tone_of(cell))


def widest(cells: list[str], separator: str) -> int:
    """Returns the width of the widest piece, at least 1, when the cells are split at
    `separator`."""
    lines = [_glued(line) for cell in cells for line in cell.splitlines()]
    return max((cell_len(part) for line in lines for part in line.split(separator)), default=1) or 1


def fit(table: Table, width: int) -> list[Table]:
    """Returns the table with its cells wrapped to fit `width`. If its longest words are too wide
    together, it is split into several tables, which all repeat the columns that name a row."""
    columns = [list(cells) for cells in zip(table.headers, *table.rows, strict=True)]
    word_widths = [widest(cells, "\n" if table.is_code else " ") for cells in columns]
    room = width - GAP * (len(columns) - 1)
    name_columns = 0 if table.is_code else table.name_columns
    if sum(word_widths) > room and len(columns) > name_columns + 1:
        cut = (name_columns + len(columns) + 1) // 2
        halves = list(range(cut)), [*range(name_columns), *range(cut, len(columns))]
        return [part for kept in halves for part in fit(table.with_columns(kept), width)]
    widths = [widest(cells, "\n") for cells in columns]
    body_widths = [max(widest(cells[1:], "\n"), word_widths[i]) for i, cells in enumerate(columns)]
    # First only the headers wrap, and then all cells. The column with the most to spare shrinks.
    for floors in (body_widths, word_widths):
        while sum(widths) > room and widths != floors:
            widths[max(range(len(widths)), key=lambda i: widths[i] - floors[i])] -= 1
    if table.is_code:
        return [table]
    headers, *rows = (list(map(_wrapped, row, widths)) for row in (table.headers, *table.rows))
    return [replace(table, headers=headers, rows=rows)]
