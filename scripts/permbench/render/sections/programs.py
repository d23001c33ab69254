"""The section on the benchmarks of a user's own Google Benchmark programs."""

from collections.abc import Iterator

from permbench.render import notes
from permbench.render.charts import samples
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, by_build, time_with_interval, with_interval


def _tables(report: Report) -> Iterator[Table | None]:
    """Lists the benchmarks that were timed, and then those that were skipped, with the reason."""
    shown = [(view, timing) for view in report.views for timing in view.programs]
    rows = [
        (
            view.label,
            [
                timing.case.name,
                time_with_interval(view.time(timing)),
                with_interval(view.cycles(timing)),
                str(len(timing.samples_s)),
                MISSING,
            ],
        )
        for view, timing in shown
    ] + [
        (view.label, [timing.case.name, MISSING, MISSING, MISSING, timing.error or MISSING])
        for view in report.views
        for timing in view.run.measurements
        if timing.skipped and timing.build == view.index
    ]
    headers = ["Benchmark", "Time", "Cycles", "Rounds", "Remark"]
    yield by_build("Time of one iteration", headers, rows, notes.basis(shown))


def _charts(report: Report) -> list[Chart | None]:
    groups = [
        (
            view.label,
            {one.case.name: time for one in view.programs if (time := view.time(one)).value},
        )
        for view in report.views
        if view.programs
    ]
    total = len({name for _, by_name in groups for name in by_name})
    title = "The time of one iteration of each benchmark"
    return [samples.times(groups, total, title, "Lines are 95% intervals.")]


SECTION = Section(
    "Your benchmarks",
    _tables,
    _charts,
    _tables,
    is_asked=lambda report: any(view.programs for view in report.views),
    files="times",
)
