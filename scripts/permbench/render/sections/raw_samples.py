"""Each round's time."""

import statistics
from collections.abc import Iterator

from permbench.render import notes
from permbench.render.charts import samples
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build
from permbench.results.model import Series
from permbench.text import significant


def _tables(report: Report) -> Iterator[Table | None]:
    yield by_build(
        "Seconds, round by round",
        ["Benchmark", "Timed", "Samples"],
        [
            (
                view.label,
                [
                    each.case.name,
                    each.method.word,
                    " ".join(significant(s, 4) for s in each.samples_s),
                ],
            )
            for view in report.views
            for each in view.enumerations + view.operations + view.programs
        ],
        text_columns=3,
    )


def _charts(report: Report) -> list[Chart | None]:
    """One chart for all builds, with each benchmark's rounds relative to their own median."""
    pooled: dict[str, list[float]] = {}
    for view in report.views:
        largest = [each for at in view.settings() for each in view.at(at)]
        for each in largest + view.operations + view.programs:
            if middle := statistics.median(each.samples_s):
                pooled.setdefault(each.case.name, []).extend(s / middle for s in each.samples_s)
    own = [Series(name, shares) for name, shares in pooled.items()]
    foreign = [(result.label, result.series) for result in report.results if not result.run]
    shown = [figures for view in report.views for figures in view.shown]
    label = report.views[0].label if len(report.views) == 1 else "one of the builds"
    label += notes.estimate_mark(shown)
    return [samples.scatter(*each) for each in [(label, own), *foreign[:4]]]


SECTION = Section("Raw samples", _tables, _charts, html_only=True, files="raw-samples")
