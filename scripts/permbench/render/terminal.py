"""Tables on standard output and the progress bar on standard error."""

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

from permbench.analysis.claims import DEPENDS, FAILS, HOLDS, UNKNOWN
from permbench.errors import tell
from permbench.render import columns
from permbench.render.table import Table
from permbench.text import duration_text, one_line

_STYLES = {
    HOLDS: "green",
    FAILS: "red",
    UNKNOWN: "yellow",
    DEPENDS: "yellow",
}
_STYLES |= {"slower": "bold red", "failed": "bold red", "faster": "green", "inconclusive": "yellow"}
_UNWRAPPED_WIDTH = 10_000
_REPORTS_OFF_TERMINAL = 4
_REDRAW_EVERY_S = 0.25


def _is_decorated(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR")


def width() -> int:
    """Output to a file or a pipe is not wrapped, unless COLUMNS says."""
    if sys.stdout.isatty() or os.environ.get("COLUMNS", "").isdigit():
        return max(shutil.get_terminal_size().columns, 20)
    return _UNWRAPPED_WIDTH


def _console(stream: TextIO, columns_wide: int | None = None) -> Console:
    return Console(
        file=stream,
        force_terminal=_is_decorated(stream),
        width=columns_wide,
        markup=False,
        emoji=False,
        highlight=False,
    )


def wrapped(text: str) -> str:
    return columns.wrap(one_line(text), width())


def say(sentences: list[str]) -> None:
    for sentence in sentences:
        print(wrapped(sentence))
    if sentences:
        print()


def _style(cell: str) -> str:
    """A verdict may have its figure after a colon."""
    return _STYLES.get(cell.replace("\n", " ").partition(":")[0], "")


def _grid(table: Table) -> RichTable:
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for column, header in enumerate(table.headers):
        grid.add_column(Text(header), justify="left" if column < table.text_columns else "right")
    for row in table.rows:
        grid.add_row(*(Text(cell, _style(cell)) for cell in row))
    return grid


def show(tables: list[Table]) -> None:
    # The lines are already broken, where they may be.
    console, wide = _console(sys.stdout, _UNWRAPPED_WIDTH), width()
    for table in tables:
        with console.capture() as captured:
            console.print(Text(wrapped(table.title), "bold"))
            for part in columns.fit(table, wide):
                console.print(_grid(part))
            for note in table.notes:
                console.print(Text(wrapped(note), "dim"))
        print(*(line.rstrip() for line in captured.get().splitlines()), "", sep="\n")


@contextmanager
def progress(title: str, total_s: float) -> Iterator[Callable[[float, str], None]]:
    """Gives a function that takes the seconds still left, and any words on what is done. It draws
    only when called, so nothing runs beside a measurement."""
    if not _is_decorated(sys.stderr):
        reported = 0

        def report(left_s: float, done: str) -> None:
            nonlocal reported
            part = int(_REPORTS_OFF_TERMINAL * (1 - left_s / total_s))
            if reported < part < _REPORTS_OFF_TERMINAL and (left_s > 10 or done):
                reported = part
                tell(f"{title}: about {duration_text(left_s)} left{done}")

        yield report
        return
    parts = (
        TextColumn(title),
        BarColumn(),
        TaskProgressColumn(),
        TextColumn("{task.description}"),
    )
    with Progress(*parts, console=_console(sys.stderr), auto_refresh=False, transient=True) as bar:
        task = bar.add_task(f"{duration_text(total_s)} left", total=total_s)
        drawn_s = total_s

        def redraw(left_s: float, done: str) -> None:
            nonlocal drawn_s
            if abs(drawn_s - left_s) >= _REDRAW_EVERY_S:
                drawn_s = left_s
                left = f"{duration_text(left_s)} left{done}"
                bar.update(task, completed=total_s - left_s, description=left, refresh=True)

        yield redraw
