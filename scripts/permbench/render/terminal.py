"""Prints tables on standard output, and the progress bar on standard error."""

import itertools
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn
from rich.style import Style

from permbench.errors import tell
from permbench.render import columns
from permbench.render.table import Table, tone_of
from permbench.text import duration_text, inert, one_line

_STYLES = {"good": "green", "bad": "bold red", "unsure": "yellow", "": ""}
_UNWRAPPED_WIDTH = 10_000
_REPORTS_OFF_TERMINAL = 4  # without a bar, progress is printed at most this often in a run
_REDRAW_EVERY_S = 0.25


def _allows_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR")


def width() -> int:
    """Returns the width to wrap output to. Output to a file or a pipe is not wrapped, unless the
    environment variable COLUMNS is set."""
    if sys.stdout.isatty() or os.environ.get("COLUMNS", "").isdigit():
        return max(shutil.get_terminal_size().columns, 20)
    return _UNWRAPPED_WIDTH


def wrapped(text: str) -> str:
    return columns.wrap(one_line(text), width())


def say(sentences: list[str]) -> None:
    """Prints each sentence on a new line, wrapped, and a blank line after the last."""
    for sentence in sentences:
        print(*map(inert, wrapped(sentence).splitlines()), sep="\n")
    if sentences:
        print()


def _styled(text: str, style: str) -> str:
    return Style.parse(style).render(text) if style and _allows_colour(sys.stdout) else text


def _grid(table: Table) -> Iterator[str]:
    """Yields the lines of a table whose cells are wrapped already. rich's own tables would take
    seconds for a large suite."""
    by_column = zip(table.headers, *table.rows, strict=True)
    widths = [columns.widest(list(cells), "\n") for cells in by_column]

    def lines(cells: list[str], styles: list[str]) -> Iterator[str]:
        for texts in itertools.zip_longest(*(cell.split("\n") for cell in cells), fillvalue=""):
            padded = []
            for column, (text, style) in enumerate(zip(map(one_line, texts), styles, strict=True)):
                shown, spaces = _styled(text, style), " " * (widths[column] - cell_len(text))
                padded.append(shown + spaces if column < table.text_columns else spaces + shown)
            yield (" " * columns.GAP).join(padded)

    tallest = max(header.count("\n") for header in table.headers)
    lowered = ["\n" * (tallest - header.count("\n")) + header for header in table.headers]
    yield from lines(lowered, ["bold"] * len(widths))
    rule = "─" if (sys.stdout.encoding or "utf").lower().startswith("utf") else "-"
    yield rule * (sum(widths) + columns.GAP * (len(widths) - 1))
    for row in table.rows:
        yield from lines(row, [_STYLES[tone_of(cell)] for cell in row])


def show(tables: list[Table]) -> None:
    for table in tables:
        lines = [_styled(line, "bold") for line in wrapped(table.title).splitlines()]
        lines += [line for part in columns.fit(table, width()) for line in _grid(part)]
        lines += [
            _styled(line, "dim") for note in table.notes for line in wrapped(note).splitlines()
        ]
        print(*(inert(line.rstrip()) for line in lines), "", sep="\n")


@contextmanager
def progress(title: str) -> Iterator[Callable[[float, float, str], None]]:
    """Shows progress: as a bar on a terminal, and otherwise as a few lines. Yields a function that
    takes the seconds spent, the seconds expected in all, and a remark to append, which may be
    empty. The bar is drawn only in that function, so no thread runs during a measurement."""
    shown_at = 0.0  # the seconds that had been spent when progress was last shown
    if not _allows_colour(sys.stderr):

        def report(spent_s: float, total_s: float, remark: str) -> None:
            nonlocal shown_at
            left_s = total_s - spent_s
            is_due = spent_s - shown_at >= total_s / _REPORTS_OFF_TERMINAL
            # In the last ten seconds, a line is worth printing only if it has a remark.
            if is_due and left_s > (0 if remark else 10):
                shown_at = spent_s
                tell(f"{title}: about {duration_text(left_s)} left{remark}")

        yield report
        return
    parts = TextColumn(title), BarColumn(), TaskProgressColumn(), TextColumn("{task.description}")
    console = Console(file=sys.stderr, force_terminal=True, markup=False, highlight=False)
    with Progress(*parts, console=console, auto_refresh=False, transient=True) as bar:
        task = bar.add_task("")

        def redraw(spent_s: float, total_s: float, remark: str) -> None:
            nonlocal shown_at
            if not shown_at or spent_s - shown_at >= _REDRAW_EVERY_S:
                shown_at, left = spent_s, f"{duration_text(total_s - spent_s)} left{remark}"
                bar.update(task, completed=spent_s, total=total_s, description=left, refresh=True)

        yield redraw
