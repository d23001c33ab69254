"""A run's folder: claiming it, and saving result.json in it."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.results import run_file
from permbench.results.model import Run
from permbench.system.files import locked, output_folder, write_atomically

RESULT_FILE = "result.json"
CHARTS = (
    "table2", "conditions", "generators", "compilers", "machines", "scaling", "times", "your-work",
    "your-generator", "raw-samples", "exchanges", "orders",
)  # fmt: skip
_DRAWN = re.compile(
    r"(summary|table2|forms|conditions|compilers)\.csv|table2\.md|report\.html"
    rf"|({'|'.join(CHARTS)})(-\d+)?\.(png|svg)"
)
_NOT_DRAWN = re.compile(rf"{re.escape(RESULT_FILE)}|fastest(-\d+)?\.c")


def is_drawn(name: str) -> bool:
    """Whether a report may write a file of that name."""
    return bool(_DRAWN.fullmatch(name))


def numbered(stem: str, number: int) -> str:
    """The first file of a kind has no number."""
    return stem if number == 1 else f"{stem}-{number}"


@contextmanager
def claim(chosen: Path | None) -> Iterator[Path]:
    """A folder that holds no earlier result. One made here is removed again if it stays empty."""
    existed = chosen is not None and chosen.exists()
    folder = output_folder(chosen)
    with locked(folder, wait=False):
        for name in sorted((path.name for path in folder.iterdir()), key=RESULT_FILE.__ne__):
            if is_drawn(name) or _NOT_DRAWN.fullmatch(name):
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
