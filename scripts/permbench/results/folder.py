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
    "your-generator", "raw-samples", "exchanges", "orders", "ratios",
)  # fmt: skip
_REPORT_FILES = re.compile(
    r"(summary|table2|forms|conditions|compilers)\.csv|table2\.md|report\.html"
    rf"|({'|'.join(CHARTS)})(-\d+)?\.(png|svg)"
)
_RUN_FILES = re.compile(rf"{re.escape(RESULT_FILE)}|fastest(-\d+)?\.c")


def is_drawn(name: str) -> bool:
    """Whether a report may write a file of that name."""
    return bool(_REPORT_FILES.fullmatch(name))


def numbered(stem: str, number: int) -> str:
    """Names the files of one kind: STEM, STEM-2, STEM-3 and so on."""
    return stem if number == 1 else f"{stem}-{number}"


@contextmanager
def claim(chosen: Path | None) -> Iterator[Path]:
    """Locks the output folder for one run, and refuses one that holds an earlier result. A folder
    that is created here is removed again if it stays empty."""
    existed = chosen is not None and chosen.exists()
    folder = output_folder(chosen)
    with locked(folder, wait=False):
        # result.json sorts first, so that the error names it if it is there.
        for name in sorted((path.name for path in folder.iterdir()), key=RESULT_FILE.__ne__):
            if is_drawn(name) or _RUN_FILES.fullmatch(name):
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
    """Saves the run. If that fails, it saves the run in a temporary folder, so that the samples are
    not lost, and raises an error that names that folder."""
    try:
        save(run, folder)
    except PermbenchError as error:
        refuge = Path(tempfile.mkdtemp(prefix="permbench-result-"))
        save(run, refuge)
        raise PermbenchError(f"{error}; the result is saved in {refuge} instead") from None
