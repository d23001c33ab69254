"""The section on single calls of libperm, such as ranking, beside other ways to do the same."""

from collections.abc import Iterator
from dataclasses import replace

from permbench.analysis.view import BuildView, Contest
from permbench.render import notes
from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build, time_with_interval, with_interval
from permbench.results.model import Measurement


def _row(view: BuildView, measurement: Measurement) -> list[str]:
    """For an operation, the workload names the implementation, and "libperm" is the base."""
    name, contest = measurement.case.generator, Contest.of(measurement.case)
    in_libperm = replace(contest, workload="libperm")
    ratio = None if contest == in_libperm else view.ratio(name, name, contest, in_libperm)
    times = time_with_interval(view.time(measurement)), with_interval(view.cycles(measurement))
    return [f"{name} {contest.workload}, n = {contest.n}", *times, with_interval(ratio, "×")]


def _tables(report: Report) -> Iterator[Table | None]:
    shown = [(view, measurement) for view in report.views for measurement in view.operations]
    yield by_build(
        "Operations, whole calls",
        ["Operation", "Time", "Cycles", "Time vs libperm"],
        [(view.label, _row(view, measurement)) for view, measurement in shown],
        notes.basis(shown),
    )


SECTION = Section(
    "Operations", _tables, brief=_tables, is_asked=lambda report: any(_tables(report))
)
