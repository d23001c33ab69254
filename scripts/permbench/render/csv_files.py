"""The CSV files of a run."""

import csv
import io
from collections.abc import Iterable, Iterator
from statistics import geometric_mean

from permbench.analysis.contrasts import Contrast
from permbench.analysis.statistics import Estimate, median
from permbench.analysis.verdict import THRESHOLD, verdict_of
from permbench.published import IN_ONE_FORM, PUBLISHED_N, SPELLINGS
from permbench.render.section import Report
from permbench.results.model import Method
from permbench.text import one_line

_Cell = str | float | None


def _text(cell: _Cell) -> str:
    """A spreadsheet takes text that starts with one of these for a formula, -O3 included."""
    if not isinstance(cell, str):
        return "" if cell is None else f"{cell:.9g}"
    line = one_line(cell)
    return f"'{line}" if line.lstrip().startswith(("=", "+", "-", "@")) else line


def _file(header: str, rows: Iterable[list[_Cell]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows([header.split(","), *(map(_text, row) for row in rows)])
    return out.getvalue()


def _three(estimate: Estimate | None) -> list[_Cell]:
    return [estimate.value, estimate.low, estimate.high] if estimate else [None] * 3


def summary(report: Report) -> str:
    return _file(
        "generator,workload,n,threads,compiler,flags,median_s,low_s,high_s,samples,"
        "method,undisturbed_s,undisturbed_low_s,undisturbed_high_s,cycles,cycles_low,cycles_high,"
        "time_s,time_low_s,time_high_s",
        (
            [
                *(each.case.generator, each.case.workload, each.case.n, each.case.threads),
                *(view.build.compiler, view.build.flags),
                *_three(median(each.samples_s)),
                len(each.samples_s),
                Method.PART if each.is_estimate else Method.WHOLE,
                *_three(view.time_alone(each)),
                *_three(None if each in view.searches else view.cycles(each)),
                *_three(view.time(each)),
            ]
            for view in report.views
            for each in view.enumerations + view.searches + view.operations + view.programs
        ),
    )


def table2(report: Report) -> str:
    return _file(
        "compiler,flags,n,spelling,row,ratio,low,high,level",
        (
            [
                view.build.compiler,
                view.build.flags,
                at.n,
                spelling,
                row,
                *_three(ratio),
                ratio.level,
            ]
            for view, at in report.table2
            for spelling in SPELLINGS
            for row, ratio in zip(("lex", "swap"), view.table2_ratios(spelling, at), strict=True)
            if ratio
        ),
    )


def forms(report: Report) -> str:
    return _file(
        "compiler,flags,n,form,row,ratio,low,high",
        (
            [
                view.build.compiler,
                view.build.flags,
                at.n,
                form,
                name.rpartition("-")[0],
                *_three(ratio),
            ]
            for view, at in report.table2
            for form, (heap, *others) in IN_ONE_FORM.items()
            for name in others
            if (ratio := view.ratio(name, heap, at))
        ),
    )


def _compiler_rows(contrast: Contrast) -> Iterator[list[_Cell]]:
    build, base = contrast.view.build, contrast.base.build
    builds = build.compiler, build.flags, base.compiler, base.flags
    named: list[tuple[list[_Cell], Estimate, tuple[float, float]]] = [
        ([case.generator, case.work, case.n], ratio, contrast.times_s[case])
        for case, ratio in contrast.ratios.items()
    ]
    time_s, base_time_s = map(geometric_mean, zip(*contrast.times_s.values(), strict=True))
    named.append((["geomean", None, None], contrast.geomean, (time_s, base_time_s)))
    for names, ratio, times_s in named:
        yield [*names, *builds, *_three(ratio), verdict_of(ratio, THRESHOLD), *times_s]


def compilers(report: Report) -> str:
    return _file(
        "generator,workload,n,compiler,flags,base_compiler,base_flags,ratio,low,high,verdict,"
        "time_s,base_time_s",
        (row for each in report.contrasts for row in _compiler_rows(each)),
    )


def conditions(report: Report) -> str:
    return _file(
        "compiler,flags,n,array,exchange,visit,lex_ratio,lex_low,lex_high,"
        "swap_ratio,swap_low,swap_high,distance",
        (
            [
                *(each.view.build.compiler, each.cell.flags, PUBLISHED_N),
                *(each.cell.array, each.cell.exchange, each.cell.visit),
                *_three(each.lex),
                *_three(each.swap),
                each.distance,
            ]
            for found in report.grids
            for each in found
        ),
    )
