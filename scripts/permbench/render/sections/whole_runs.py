"""The section that checks permbench's times against a second measurement: hyperfine's, or the whole
runs that older results stored beside their estimates."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from permbench.analysis import statistics
from permbench.analysis.view import BuildView, Contest
from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build
from permbench.results.model import HYPERFINE, Measurement
from permbench.text import time_text


def _row(view: BuildView, other: Measurement, main: Measurement) -> list[str]:
    """Sets a second measurement, `other`, beside the main one. The layout changes a time, so the
    main time is taken only from the layouts that `other` was timed in."""
    other_rounds, main_rounds = view.figures(other).seconds, view.figures(main).seconds
    layouts, period = other_rounds.by_layout(), main_rounds.layouts
    logs = {index: log for index, log in main_rounds.logs.items() if index % period in layouts}
    sides = other_rounds, replace(main_rounds, logs=logs)
    times = (time_text(statistics.figure(rounds).value) for rounds in sides)
    return [other.case.name, main.method.word, str(len(other.samples_s)), *times]


_Pairs = list[tuple[Measurement, Measurement | None]]  # each second measurement and its main one


def _with_main(view: BuildView, others: list[Measurement]) -> _Pairs:
    return [(other, view.find(other.case.generator, Contest.of(other.case))) for other in others]


def _by_hyperfine(view: BuildView) -> _Pairs:
    return _with_main(view, view.run.timed(HYPERFINE))


def _stored(view: BuildView) -> _Pairs:
    in_cells = (zip(cell.whole_rows, cell.rows, strict=False) for cell in view.run.cells)
    return [*_with_main(view, view.run.whole_runs), *(pair for cell in in_cells for pair in cell)]


def _table(
    report: Report, title: str, header: str, note: str, pairs: Callable[[BuildView], _Pairs]
) -> Table | None:
    rows = [
        (view.label, _row(view, other, main))
        for view in report.views
        for other, main in pairs(view)
        if other.build == view.index and other.samples_s and main
    ]
    return by_build(title, ["Benchmark", "Ours is", "Runs", header, "Ours"], rows, [note], 2)


def _tables(report: Report) -> Iterator[Table | None]:
    note = (
        "hyperfine times the whole process of 'perm run'. Ours is the time in the same code layout."
    )
    yield _table(report, "hyperfine beside permbench", "hyperfine", note, _by_hyperfine)
    note = (
        "An older permbench took these whole runs. Ours is its estimate in the same code layouts."
    )
    yield _table(report, "Stored whole runs", "Whole", note, _stored)


def _answer(report: Report) -> Iterator[str]:
    if any(run.tools and HYPERFINE not in run.tools for run in report.runs):
        yield "hyperfine was not installed, so its times are left out."


SECTION = Section("Second opinions", _tables, answer=_answer)
