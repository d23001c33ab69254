"""A run's folder: claiming it, and saving result.json in it."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.results import run_file
from permbench.results.model import Run
from permbench.system.files import locked, output_folder, write_atomically

RESULT_FILE = "result.json"
DRAWN_FILES = (
    "summary.csv", "table2.csv", "forms.csv", "table2.md", "table2.png", "table2.svg",
    "report.html",
)  # fmt: skip
GRID_FILES = ("conditions.csv", "conditions.png", "conditions.svg")
OCCASIONAL_FILES = (
    *GRID_FILES, "compilers.csv", "compilers.png", "compilers.svg", "times.png", "times.svg",
)  # fmt: skip
RUN_FILES = (RESULT_FILE, *DRAWN_FILES)


@contextmanager
def claim(chosen: Path | None) -> Iterator[Path]:
    """A folder that holds no earlier result. One made here is removed again if it stays empty."""
    existed = chosen is not None and chosen.exists()
    folder = output_folder(chosen)
    with locked(folder, wait=False):
        for name in (*RUN_FILES, *OCCASIONAL_FILES, *(e.name for e in folder.glob("fastest*.c"))):
            if os.path.lexists(folder / name):
                raise PermbenchError(
                    f"{folder} already holds {name}, and results are never overwritten; "
                    "choose another --out"
                )
        try:
            yield folder
        finally:
            if not existed:
                with suppress(OSError):
                    folder.rmdir()


def save(run: Run, folder: Path) -> None:
    write_atomically(folder / RESULT_FILE, run_file.dumps(run))


def save_or_rescue(run: Run, folder: Path) -> None:
    """If the folder takes no more, the samples are saved elsewhere before the error is raised."""
    try:
        save(run, folder)
    except PermbenchError as error:
        refuge = Path(tempfile.mkdtemp(prefix="permbench-result-"))
        save(run, refuge)
        raise PermbenchError(f"{error}; the result is saved in {refuge} instead") from None
