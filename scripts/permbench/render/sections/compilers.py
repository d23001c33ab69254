"""The section that compares the builds of a run: which is faster, and on which benchmarks."""

from collections import defaultdict
from collections.abc import Iterator

from permbench.analysis.contrasts import Contrast
from permbench.analysis.statistics import Estimate
from permbench.analysis.verdict import THRESHOLD, verdict_of
from permbench.analysis.view import BuildView
from permbench.render import notes
from permbench.render.charts import builds
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import Table, verdict_cell, with_interval
from permbench.results.cases import Case, ProgramCase
from permbench.results.model import FASTER, SAME, SLOWER, UNDECIDED
from permbench.text import significant, time_text

_ROWS_ON_SCREEN = 13  # of the two tables together, so that all the output fits in 30 lines


def _by_name(contrast: Contrast) -> dict[str, Estimate]:
    names = notes.short_names([case.name for case in contrast.ratios])
    return {names[case.name]: ratio for case, ratio in contrast.ratios.items()}


def _mark(contrast: Contrast) -> str:
    """Returns the words that mark a title if some of the build's times are estimates."""
    return notes.estimate_mark(contrast.view.shown)


def _opening(contrast: Contrast) -> str:
    """Returns the verdict on two builds, as the start of a sentence."""
    build, base, ratio = contrast.view.label, contrast.base.label, contrast.geomean
    takes, verdict = f"takes {with_interval(ratio)} times as long", verdict_of(ratio, THRESHOLD)
    if verdict == UNDECIDED and verdict_of(ratio, 0) in (SLOWER, FASTER):
        return f"The difference is real but small: {build} {takes} as {base}"
    return {
        FASTER: f"{build} is faster than {base}: it {takes}",
        SLOWER: f"{base} is faster than {build}, which {takes}",
        SAME: f"{build} is as fast as {base}, within {THRESHOLD:.0%}: it {takes}",
    }.get(verdict, f"Too close to call: {build} {takes} as {base}")


def _extent(contrast: Contrast) -> str:
    """Returns the words that qualify a comparison, such as " at n = 12 (estimates)"."""
    sizes = sorted({case.n for case in contrast.ratios if not isinstance(case, ProgramCase)})
    ends = sizes if len(sizes) < 2 else [sizes[0], sizes[-1]]
    return (f" at n = {' to '.join(map(str, ends))}" if ends else "") + _mark(contrast)


def _sentences(contrast: Contrast) -> Iterator[str]:
    build, opening, extent = contrast.view.label, _opening(contrast), _extent(contrast)
    ranked = sorted(_by_name(contrast).items(), key=lambda item: item[1].value)
    if len(ranked) == 1:
        yield f"{opening} on {ranked[0][0]}{extent}."
        return
    yield f"{opening}, as a geometric mean of {len(ranked)} benchmarks{extent}."
    ends = [
        f"its largest {word} on {name} ({significant(ratio.value)})"
        if verdict_of(ratio, THRESHOLD) == kind
        else f"no clear {word}"
        for word, kind, (name, ratio) in (("gain", FASTER, ranked[0]), ("loss", SLOWER, ranked[-1]))
    ]
    yield f"{build} has {', and '.join(ends)}."


def _table(contrast: Contrast) -> Table:
    rows = [
        [
            name,
            verdict_cell(verdict_of(ratio, THRESHOLD)),
            time_text(base_s),
            time_text(build_s),
            with_interval(ratio),
        ]
        for (name, ratio), (build_s, base_s) in zip(
            _by_name(contrast).items(), contrast.times_s.values(), strict=True
        )
    ]
    build, base = contrast.view.label, contrast.base.label
    note = f"Below 1 is faster. Within {THRESHOLD:.0%} is the same. {notes.INTERVALS}"
    headers = ["Benchmark", "Verdict", base, build, "Ratio of times"]
    return Table(f"{build} against {base}{_mark(contrast)}", headers, rows, [note], 2)


def _first_runs_contrasts(report: Report) -> list[Contrast]:
    """Returns the contrasts of the first run that has several builds. They all have one base."""
    return [contrast for contrast in report.contrasts if contrast.base is report.contrasts[0].base]


def _ranking(contrasts: list[Contrast]) -> dict[BuildView, Estimate]:
    """Returns each build's geometric mean relative to the base, with the fastest build first."""
    means = {contrasts[0].base: Estimate.point(1)}
    means |= {contrast.view: contrast.geomean for contrast in contrasts}
    return dict(sorted(means.items(), key=lambda build: build[1].value))


def _times(contrasts: list[Contrast]) -> dict[Case, dict[BuildView, float]]:
    """Returns each benchmark's time in each build, with those that differ most first."""
    times: dict[Case, dict[BuildView, float]] = defaultdict(dict)
    for contrast in contrasts:
        for case, pair in contrast.times_s.items():
            times[case] |= dict(zip((contrast.view, contrast.base), pair, strict=True))
    return dict(
        sorted(times.items(), key=lambda item: min(item[1].values()) / max(item[1].values()))
    )


def _overview(report: Report) -> Iterator[Table]:
    """Yields the ranking of the builds, and the benchmarks on which they differ most, as far as
    those fit on one screen."""
    if not (contrasts := _first_runs_contrasts(report)):
        return
    ranking = _ranking(contrasts)
    yield Table(
        f"The builds, fastest first{_extent(contrasts[0])}",
        ["Build", "Relative time"],
        [[view.label, with_interval(mean)] for view, mean in ranking.items()],
        [f"Each is a geometric mean over the first build's times. {notes.INTERVALS}"],
    )
    times = dict(list(_times(contrasts).items())[: max(_ROWS_ON_SCREEN - len(ranking), 0)])
    names, rows = notes.short_names([case.name for case in times]), []
    for case, seconds in times.items():
        fastest, *_, slowest = sorted(seconds, key=seconds.__getitem__)
        spread = significant(seconds[slowest] / seconds[fastest])
        rows.append(
            [names[case.name], fastest.label, slowest.label, time_text(seconds[fastest]), spread]
        )
    headers = ["Benchmark", "Fastest", "Slowest", "Best time", "Ratio"]
    if rows:
        yield Table("Where they differ most", headers, rows, [], 3)


def _charts(report: Report) -> Iterator[Chart]:
    if not (contrasts := _first_runs_contrasts(report)):
        return
    times, one = _times(contrasts), Estimate.point(1)
    widest = set(list(times)[: builds.MOST_ROWS])
    cases = [row.case for row in contrasts[0].base.timed if row.case in widest]
    names = notes.short_names([case.name for case in cases])
    yield builds.chart(
        f"Each build's time, relative to the first build's{_extent(contrasts[0])}",
        [contrasts[0].base.build, *(contrast.view.build for contrast in contrasts)],
        ("geometric mean", [one, *(contrast.geomean for contrast in contrasts)]),
        [
            (names[case.name], [one, *(contrast.ratios.get(case) for contrast in contrasts)])
            for case in cases
        ],
        len(times),
    )


def _answer(report: Report) -> Iterator[str]:
    """Sums up the first run in one statement if it has three or more builds. Every other build is
    compared with its base in sentences of its own."""
    contrasts = _first_runs_contrasts(report)
    if len(contrasts) > 1:
        (first, least), *_, (last, most) = _ranking(contrasts).items()
        yield (
            f"Of {len(contrasts) + 1} builds, {first.label} has the least time, as a geometric "
            f"mean of {len(contrasts[0].ratios)} benchmarks{_extent(contrasts[0])}. {last.label} "
            f"has the most, and takes {significant(most.value / least.value)} times as long."
        )
    summed_up = len(contrasts) if len(contrasts) > 1 else 0
    for contrast in report.contrasts[summed_up:]:
        yield from _sentences(contrast)


SECTION = Section(
    "Compilers",
    lambda report: [*_overview(report), *map(_table, report.contrasts)],
    _charts,
    _overview,
    _answer,
    lambda report: report.contrasts,
    files="compilers",
    fills_screen=True,
)
