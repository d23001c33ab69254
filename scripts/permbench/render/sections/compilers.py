"""Which build is faster, and where."""

from collections.abc import Iterator

from permbench.analysis.contrasts import Contrast
from permbench.analysis.statistics import Estimate
from permbench.analysis.verdict import FASTER, SAME, SLOWER, THRESHOLD, verdict_of
from permbench.render import notes
from permbench.render.charts import ratios
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import Table, with_interval
from permbench.results.cases import ProgramCase
from permbench.text import significant


def _by_name(contrast: Contrast) -> dict[str, Estimate]:
    names = notes.short_names([case.name for case in contrast.ratios])
    return {names[case.name]: ratio for case, ratio in contrast.ratios.items()}


def _mark(contrast: Contrast) -> str:
    return notes.estimate_mark(contrast.view.shown)


def _sentences(contrast: Contrast) -> Iterator[str]:
    build, base = contrast.view.label, contrast.base.label
    takes = f"takes {with_interval(contrast.geomean)} times as long"
    opening = {
        FASTER: f"{build} is faster than {base}: it {takes}",
        SLOWER: f"{base} is faster than {build}, which {takes}",
        SAME: f"{build} is as fast as {base}, within {THRESHOLD:.0%}: it {takes}",
    }.get(verdict_of(contrast.geomean, THRESHOLD), f"Too close to call: {build} {takes} as {base}")
    ranked = sorted(_by_name(contrast).items(), key=lambda at: at[1].value)
    sizes = sorted({case.n for case in contrast.ratios if not isinstance(case, ProgramCase)})
    at = f" at n = {' to '.join(map(str, dict.fromkeys([sizes[0], sizes[-1]])))}" if sizes else ""
    at += _mark(contrast)
    if len(ranked) == 1:
        yield f"{opening} on {ranked[0][0]}{at}."
        return
    yield f"{opening}, as a geometric mean of {len(ranked)} benchmarks{at}."
    ends = [
        f"its largest {word} on {name} ({significant(ratio.value)})"
        if verdict_of(ratio, THRESHOLD) == kind
        else f"no clear {word}"
        for word, kind, (name, ratio) in (("gain", FASTER, ranked[0]), ("loss", SLOWER, ranked[-1]))
    ]
    yield f"{build} has {', and '.join(ends)}."


def _table(contrast: Contrast) -> Table:
    rows = [
        [name, verdict_of(ratio, THRESHOLD), with_interval(ratio)]
        for name, ratio in _by_name(contrast).items()
    ]
    title = f"{contrast.view.label} against {contrast.base.label}{_mark(contrast)}"
    note = f"Below 1 is faster. Within {THRESHOLD:.0%} is the same. {notes.INTERVALS}"
    return Table(title, ["Benchmark", "Verdict", "Ratio of times"], rows, [note], 2)


def _tables(report: Report) -> list[Table]:
    return list(map(_table, report.contrasts))


def chart(report: Report) -> Chart | None:
    """Of the first run that has several builds."""
    alike = [each for each in report.contrasts if each.base is report.contrasts[0].base]
    dots = [
        ratios.Dots(each.view.label + _mark(each), each.geomean, _by_name(each)) for each in alike
    ]
    return (
        ratios.chart("Which build is faster", "time", alike[0].base.label, dots) if dots else None
    )


def _answer(report: Report) -> Iterator[str]:
    """The fastest build first."""
    for contrast in sorted(report.contrasts, key=lambda each: each.geomean.value):
        yield from _sentences(contrast)


SECTION = Section(
    "Compilers",
    _tables,
    lambda report: [chart(report)],
    lambda report: _tables(report) if not report.settings else [],
    _answer,
    lambda report: report.contrasts,
)
