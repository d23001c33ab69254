"""permbench report: redraws stored results."""

from argparse import Namespace
from pathlib import Path

from permbench.analysis.series import with_expected_exits
from permbench.errors import DONE, PermbenchError, tell
from permbench.render import report
from permbench.render.section import Report
from permbench.results.common import Result
from permbench.results.folder import RESULT_FILE
from permbench.results.load import file_of, load
from permbench.system import files


def _tell_apart(results: list[Result]) -> None:
    """Adds a number to each label that several results share."""
    labels = [result.label for result in results]
    for index, result in enumerate(results):
        if labels.count(result.label) > 1:
            result.label += f" #{index + 1}"


def _destination(chosen: Path | None, inputs: list[Path], results: list[Result]) -> Path:
    """Returns the folder to draw in. A single run is redrawn in its own folder by default, and no
    other report may replace a run's files."""
    only = file_of(inputs[0]) if len(inputs) == 1 and results[0].run else None
    home = only.parent if only and only.name == RESULT_FILE else None
    if chosen and (chosen / RESULT_FILE).exists() and not (home and home.samefile(chosen)):
        raise PermbenchError(
            f"{chosen} holds another run, which is never overwritten; choose another --out"
        )
    return files.output_folder(chosen or home, "report-")


def main(arguments: Namespace) -> int:
    results = with_expected_exits([load(path) for path in arguments.result], fewest=1)
    _tell_apart(results)
    folder = _destination(arguments.out, arguments.result, results)
    drawn = Report(results)
    report.write(drawn, folder)
    report.show(drawn, all_tables=arguments.all_tables)
    tell(f"wrote {folder / 'report.html'}")
    return DONE
