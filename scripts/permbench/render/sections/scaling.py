"""The section on how the time for a permutation changes with n."""

from collections.abc import Iterator
from dataclasses import replace

from permbench.analysis.view import BuildView, Contest, nanoseconds
from permbench.render import notes
from permbench.render.charts import generators
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, by_build
from permbench.text import significant


def _cell(view: BuildView, name: str, contest: Contest) -> str:
    measurement = view.find(name, contest)
    if not measurement:
        return MISSING
    time = significant(nanoseconds(view.time(measurement), measurement.case).value)
    return f"{time}*" if measurement.is_estimate else time


def _sweeps(report: Report) -> list[BuildView]:
    """Returns the builds that were timed at more than one n."""
    return [view for view in report.views if len({row.case.n for row in view.enumerations}) > 1]


def _tables(report: Report) -> Iterator[Table | None]:
    sweeps = _sweeps(report)
    sizes = sorted({timing.case.n for view in sweeps for timing in view.enumerations})
    shown = [(view, timing) for view in sweeps for timing in view.enumerations]
    basis = notes.basis(shown, has_brackets=False)
    has_estimate = any(timing.is_estimate for _, timing in shown)
    for contest in report.contests:
        rows = [
            (view.label, [name, *(_cell(view, name, replace(contest, n=n)) for n in sizes)])
            for view in sweeps
            for name in (timing.case.generator for timing in view.at(contest))
        ]
        yield by_build(
            f"ns per permutation against n, {contest.work}",
            ["Generator", *(f"n = {n}" for n in sizes)],
            rows,
            ["* marks an estimate."] * has_estimate + basis,
        )


SECTION = Section(
    "Scaling with n",
    _tables,
    lambda report: [
        generators.scaling(_sweeps(report), contest) for contest in report.contests[:2]
    ],
    _tables,
    is_asked=_sweeps,
    files="scaling",
    gives_way=False,
)
