"""The benchmarks of a user's own programs."""

from collections.abc import Iterator
from dataclasses import replace

from permbench.render import notes
from permbench.render.charts import samples
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, by_build, time_with_interval, with_interval
from permbench.results.model import Result, Series


def _tables(report: Report) -> Iterator[Table | None]:
    shown = [(view, each) for view in report.views for each in view.programs]
    rows = [
        (
            view.label,
            [
                each.case.name,
                time_with_interval(view.time(each)),
                with_interval(view.cycles(each)),
                str(len(each.samples_s)),
                MISSING,
            ],
        )
        for view, each in shown
    ] + [
        (view.label, [each.case.name, MISSING, MISSING, MISSING, each.error or MISSING])
        for view in report.views
        for each in view.run.measurements
        if each.skipped and each.build == view.index
    ]
    headers = ["Benchmark", "Time", "Cycles", "Rounds", "Remark"]
    yield by_build("Real time of one iteration", headers, rows, notes.basis(shown, has_cycles=True))


def _charts(report: Report) -> Iterator[Chart]:
    figures = [
        Result(
            view.label,
            "",
            [Series(each.case.name, summary_s=view.time(each).value) for each in view.programs],
        )
        for view in report.views
        if view.programs
    ]
    if figures and (chart := samples.times(figures)):
        yield replace(chart, title="The real time of one iteration of each benchmark")


SECTION = Section(
    "Your benchmarks",
    _tables,
    _charts,
    _tables,
    is_asked=lambda report: any(view.programs for view in report.views),
    files="times",
)
