"""Which build is faster, and where."""

from collections.abc import Iterator

from permbench.analysis.contrasts import Contrast
from permbench.analysis.verdict import THRESHOLD, verdict_of
from permbench.render.charts import generators, ratios
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import Table, with_interval


def _table(contrast: Contrast) -> Table:
    named = {case.name: ratio for case, ratio in contrast.ratios.items()}
    rows = [
        [name, verdict_of(ratio, THRESHOLD), with_interval(ratio)]
        for name, ratio in (*named.items(), ("geometric mean", contrast.geomean))
    ]
    title = f"{contrast.view.label} against {contrast.base.label}"
    note = f"Below 1 is faster. Within {THRESHOLD:.0%} is the same."
    return Table(title, ["Benchmark", "Verdict", "Ratio of times"], rows, [note], 2)


def _tables(report: Report) -> list[Table]:
    return list(map(_table, report.contrasts))


def _charts(report: Report) -> Iterator[Chart | None]:
    yield ratios.chart(report.contrasts)
    yield from (generators.heat_map(report.views, each) for each in report.settings[:4])


SECTION = Section(
    "Compilers", _tables, _charts, lambda report: _tables(report) if not report.settings else []
)
