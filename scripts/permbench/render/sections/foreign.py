"""The section for files that other tools wrote, such as Google Benchmark or hyperfine. They are
shown beside any other results that have the same benchmarks."""

from collections.abc import Iterator

from permbench.analysis import series, statistics
from permbench.render.charts import samples, scans
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, time_with_interval
from permbench.results.common import Result
from permbench.text import percent, time_text


def _table_of(result: Result) -> Table:
    rows = []
    for benchmark in result.series:
        median = statistics.median(benchmark.samples_s) if benchmark.samples_s else None
        rows.append(
            [
                benchmark.name,
                time_with_interval(median) if median else time_text(benchmark.summary_s),
                str(len(benchmark.samples_s)),
                percent(median.level) if median and median.level else MISSING,
                series.remark(benchmark) or MISSING,
            ]
        )
    headers = ["Benchmark", "Median", "Samples", "Confidence", "Remark"]
    return Table(f"{result.label} ({result.tool})", headers, rows).without_empty_columns()


def _side_by_side(results: list[Result]) -> list[Table]:
    """Returns a table of the benchmarks that several results share, or no table if they share
    none."""
    times = [
        {benchmark.name: series.typical_s(benchmark) for benchmark in result.series}
        for result in results
    ]
    names = dict.fromkeys(name for by_name in times for name in by_name)
    shared = [name for name in names if sum(name in by_name for by_name in times) > 1]
    rows = [[name, *(time_text(by_name.get(name)) for by_name in times)] for name in shared]
    headers = ["Benchmark", *(result.label for result in results)]
    return [Table("Side by side", headers, rows).without_empty_columns()] if rows else []


def _tables(report: Report) -> list[Table]:
    tables = [_table_of(result) for result in report.results if not result.run]
    return _side_by_side(report.results) + tables if tables else []


def _bars(results: list[Result], left_out: set[str]) -> Chart | None:
    groups = [
        (
            result.label,
            {
                benchmark.name: time
                for benchmark in result.series
                if benchmark.name not in left_out and (time := samples.median_of(benchmark))
            },
        )
        for result in results
    ]
    total = len({benchmark.name for result in results for benchmark in result.series})
    has_lines = any(time.level for _, by_name in groups for time in by_name.values())
    caption = samples.INTERVALS * has_lines
    return samples.times(groups, total, "The median time of each benchmark", caption)


def _charts(report: Report) -> Iterator[Chart]:
    """Draws each group of results that share benchmarks, if another tool wrote one of them.
    Benchmarks that differ only in a size are drawn as curves, and the rest as bars."""
    related = samples.related(report.results)
    for group in [group for group in related if any(not result.run for result in group)][:8]:
        if curves := scans.drawn_curves(group):
            yield scans.chart(group, curves)
        in_curves = {name for _, curve in curves for name in curve.names}
        if bars := _bars(group, in_curves):
            yield bars


def _has_foreign(report: Report) -> bool:
    return len(report.runs) < len(report.results)


SECTION = Section(
    "Benchmarks", _tables, _charts, _tables, is_asked=_has_foreign, files="times", gives_way=False
)
