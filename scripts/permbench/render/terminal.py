"""Prints tables on standard output, and the progress bar on standard error."""

import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn
from rich.table import Table as RichTable
from rich.text import Text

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


def _console(stream: TextIO, columns_wide: int | None = None) -> Console:
    return Console(
        file=stream,
        force_terminal=_allows_colour(stream),
        width=columns_wide,
        markup=False,
        emoji=False,
        highlight=False,
    )


def wrapped(text: str) -> str:
    return columns.wrap(one_line(text), width())


def say(sentences: list[str]) -> None:
    """Prints each sentence on a new line, wrapped, and a blank line after the last."""
    for sentence in sentences:
        print(*map(inert, wrapped(sentence).splitlines()), sep="\n")
    if sentences:
        print()


def _grid(table: Table) -> RichTable:
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for column, header in enumerate(table.headers):
        grid.add_column(Text(header), justify="left" if column < table.text_columns else "right")
    for row in table.rows:
        grid.add_row(*(Text(cell, _STYLES[tone_of(cell)]) for cell in row))
    return grid


def show(tables: list[Table]) -> None:
    # We wrap the text ourselves, so rich gets a width at which it never breaks a line.
    console, line_width = _console(sys.stdout, _UNWRAPPED_WIDTH), width()
    for table in tables:
        with console.capture() as captured:
            console.print(Text(wrapped(table.title), "bold"))
            for part in columns.fit(table, line_width):
                console.print(_grid(part))
            for note in table.notes:
                console.print(Text(wrapped(note), "dim"))
        print(*(inert(line.rstrip()) for line in captured.get().splitlines()), "", sep="\n")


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
    with Progress(*parts, console=_console(sys.stderr), auto_refresh=False, transient=True) as bar:
        task = bar.add_task("")

        def redraw(spent_s: float, total_s: float, remark: str) -> None:
            nonlocal shown_at
            if not shown_at or spent_s - shown_at >= _REDRAW_EVERY_S:
                shown_at, left = spent_s, f"{duration_text(total_s - spent_s)} left{remark}"
                bar.update(task, completed=spent_s, total=total_s, description=left, refresh=True)

        yield redraw
