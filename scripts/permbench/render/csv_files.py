"""The CSV files of a report. Each public function returns the text of the file with its name, whose
columns are described in docs/formats.md."""

import csv
import io
from collections.abc import Iterable, Iterator
from statistics import geometric_mean

from permbench.analysis.contrasts import Contrast
from permbench.analysis.statistics import Estimate, median
from permbench.analysis.verdict import THRESHOLD, verdict_of
from permbench.published import IN_ONE_FORM, SPELLINGS
from permbench.render.section import Report
from permbench.results.model import Method
from permbench.text import one_line

_Cell = str | float | None


def _text(cell: _Cell) -> str:
    """Formats one cell. A spreadsheet takes text that starts with =, +, - or @ for a formula, so
    such text gets an apostrophe in front. That includes flags such as -O3."""
    if not isinstance(cell, str):
        return "" if cell is None else f"{cell:.9g}"
    line = one_line(cell)
    return f"'{line}" if line.lstrip().startswith(("=", "+", "-", "@")) else line


def _csv(header: str, rows: Iterable[list[_Cell]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows([header.split(","), *(map(_text, row) for row in rows)])
    return out.getvalue()


def _with_bounds(estimate: Estimate | None) -> list[_Cell]:
    """Returns three cells: the value and both ends of its interval."""
    return [estimate.value, estimate.low, estimate.high] if estimate else [None] * 3


def summary(report: Report) -> str:
    return _csv(
        "generator,workload,n,threads,compiler,flags,median_s,low_s,high_s,samples,"
        "method,undisturbed_s,undisturbed_low_s,undisturbed_high_s,cycles,cycles_low,cycles_high,"
        "time_s,time_low_s,time_high_s,shared",
        (
            [
                *(timing.case.generator, timing.case.workload, timing.case.n, timing.case.threads),
                *(view.build.compiler, view.build.flags),
                *_with_bounds(median(timing.samples_s)),
                len(timing.samples_s),
                Method.PART if timing.is_estimate else Method.WHOLE,
                *_with_bounds(view.time(timing) if view.figures(timing).was_alone else None),
                *_with_bounds(None if timing in view.searches else view.cycles(timing)),
                *_with_bounds(view.time(timing)),
                view.figures(timing).shared,
            ]
            for view in report.views
            for timing in view.enumerations + view.searches + view.operations + view.programs
        ),
    )


def table2(report: Report) -> str:
    return _csv(
        "compiler,flags,n,spelling,row,ratio,low,high,level",
        (
            [
                view.build.compiler,
                view.build.flags,
                contest.n,
                spelling,
                row,
                *_with_bounds(ratio),
                ratio.level,
            ]
            for view, contest in report.table2
            for spelling in SPELLINGS
            for row, ratio in zip(
                ("lex", "swap"), view.table2_ratios(spelling, contest), strict=True
            )
            if ratio
        ),
    )


def forms(report: Report) -> str:
    return _csv(
        "compiler,flags,n,form,row,ratio,low,high",
        (
            [
                view.build.compiler,
                view.build.flags,
                contest.n,
                form,
                name.rpartition("-")[0],
                *_with_bounds(ratio),
            ]
            for view, contest in report.table2
            for form, (heap, *others) in IN_ONE_FORM.items()
            for name in others
            if (ratio := view.ratio(name, heap, contest))
        ),
    )


def _compiler_rows(contrast: Contrast) -> Iterator[list[_Cell]]:
    """Yields a row for each benchmark, and a last one for their geometric mean."""
    build, base = contrast.view.build, contrast.base.build
    builds = build.compiler, build.flags, base.compiler, base.flags
    entries: list[tuple[list[_Cell], Estimate, tuple[float, float]]] = [
        ([case.generator, case.work, case.n], ratio, contrast.times_s[case])
        for case, ratio in contrast.ratios.items()
    ]
    time_s, base_time_s = map(geometric_mean, zip(*contrast.times_s.values(), strict=True))
    entries.append((["geomean", None, None], contrast.geomean, (time_s, base_time_s)))
    for names, ratio, times_s in entries:
        yield [*names, *builds, *_with_bounds(ratio), verdict_of(ratio, THRESHOLD), *times_s]


def compilers(report: Report) -> str:
    return _csv(
        "generator,workload,n,compiler,flags,base_compiler,base_flags,ratio,low,high,verdict,"
        "time_s,base_time_s",
        (row for contrast in report.contrasts for row in _compiler_rows(contrast)),
    )


def conditions(report: Report) -> str:
    return _csv(
        "compiler,flags,n,array,exchange,visit,lex_ratio,lex_low,lex_high,"
        "swap_ratio,swap_low,swap_high,distance",
        (
            [
                *(outcome.view.build.compiler, outcome.cell.flags, outcome.n),
                *(outcome.cell.array, outcome.cell.exchange, outcome.cell.visit),
                *_with_bounds(outcome.lex),
                *_with_bounds(outcome.swap),
                outcome.distance,
            ]
            for grid in report.grids
            for outcome in grid
        ),
    )
