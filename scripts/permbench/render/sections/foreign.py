"""Files from other tools, beside any results that share their benchmarks."""

from collections.abc import Iterator

from permbench.analysis import series, statistics
from permbench.render.charts import samples, scans
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, time_with_interval
from permbench.results.model import Result
from permbench.text import percent, time_text


def _table_of(result: Result) -> Table:
    rows = []
    for each in result.series:
        median = statistics.median(each.samples_s) if each.samples_s else None
        rows.append(
            [
                each.name,
                time_with_interval(median) if median else time_text(each.summary_s),
                str(len(each.samples_s)),
                percent(median.level) if median and median.level else MISSING,
                series.remark(each) or MISSING,
            ]
        )
    headers = ["Benchmark", "Median", "Samples", "Interval level", "Remark"]
    return Table(f"{result.label} ({result.tool})", headers, rows).without_empty_columns()


def _side_by_side(results: list[Result]) -> list[Table]:
    """Only where several results share a benchmark."""
    times = [{each.name: series.typical_s(each) for each in result.series} for result in results]
    names = dict.fromkeys(name for each in times for name in each)
    shared = [name for name in names if sum(name in each for each in times) > 1]
    rows = [[name, *(time_text(each.get(name)) for each in times)] for name in shared]
    headers = ["Benchmark", *(result.label for result in results)]
    return [Table("Side by side", headers, rows).without_empty_columns()] if rows else []


def _tables(report: Report) -> list[Table]:
    own = [_table_of(result) for result in report.results if not result.run]
    return _side_by_side(report.results) + own if own else []


def _charts(report: Report) -> Iterator[Chart]:
    """For the results that share benchmarks, where another tool wrote one of them: a scan as
    curves, and the rest as bars."""
    related = samples.related(report.results)
    for group in [group for group in related if any(not each.run for each in group)][:8]:
        if curves := scans.drawn_curves(group):
            yield scans.chart(group, curves)
        in_curves = {name for _, each in curves for name in each.names}
        if bars := samples.times(group, in_curves):
            yield bars


def _has_any(report: Report) -> bool:
    return len(report.runs) < len(report.results)


SECTION = Section("Benchmarks", _tables, _charts, _tables, is_asked=_has_any, files="times")
