"""The section that shows the time of every round, so that a reader can see the scatter."""

import statistics
from collections.abc import Iterator

from permbench.render import notes
from permbench.render.charts import samples
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build
from permbench.results.common import Series
from permbench.text import significant


def _tables(report: Report) -> Iterator[Table | None]:
    yield by_build(
        "Seconds, round by round",
        ["Benchmark", "Timed", "Samples"],
        [
            (
                view.label,
                [
                    measurement.case.name,
                    measurement.method.word,
                    " ".join(significant(seconds, 4) for seconds in measurement.samples_s),
                ],
            )
            for view in report.views
            for measurement in view.enumerations + view.operations + view.programs
        ],
        text_columns=3,
    )


def _charts(report: Report) -> list[Chart | None]:
    """Draws one chart for all of permbench's builds, and one for each of the first few files from
    other tools. Each build's rounds are divided by their own median, so that builds can share a
    row."""
    pooled: dict[str, list[float]] = {}
    for view in report.views:
        at_largest_n = [timing for contest in view.contests() for timing in view.at(contest)]
        for timing in at_largest_n + view.operations + view.programs:
            if middle := statistics.median(timing.samples_s):
                shares = [sample / middle for sample in timing.samples_s]
                pooled.setdefault(timing.case.name, []).extend(shares)
    pooled_series = [Series(name, shares) for name, shares in pooled.items()]
    foreign = [result for result in report.results if not result.run]
    shown = [pair for view in report.views for pair in view.shown]
    label = report.views[0].label if len(report.views) == 1 else "one of the builds"
    label += notes.estimate_mark(shown)
    charts = [samples.scatter(label, pooled_series)]
    return charts + [samples.scatter(result.label, result.series) for result in foreign[:4]]


SECTION = Section("Raw samples", _tables, _charts, html_only=True, files="raw-samples")
