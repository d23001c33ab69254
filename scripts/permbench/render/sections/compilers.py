"""The section that compares the builds of a run: which is faster, and on which benchmarks."""

from collections import defaultdict
from collections.abc import Iterator

from permbench.analysis.contrasts import Contrast
from permbench.analysis.statistics import Estimate
from permbench.analysis.verdict import THRESHOLD, verdict_of
from permbench.analysis.view import BuildView
from permbench.render import notes
from permbench.render.charts import ratios
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import Table, with_interval
from permbench.results.cases import Case, ProgramCase
from permbench.results.model import FASTER, SAME, SLOWER, UNDECIDED
from permbench.text import significant, time_text

_MOST_DIFFERENT = 6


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
    if verdict == UNDECIDED and ratio.level and not ratio.low <= 1 <= ratio.high:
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
            verdict_of(ratio, THRESHOLD),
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


def _overview(report: Report) -> Iterator[Table]:
    """Yields two tables if there are three or more builds: their ranking, and the benchmarks on
    which they differ most."""
    if len(contrasts := _first_runs_contrasts(report)) < 2:
        return
    base, ranking = contrasts[0].base, _ranking(contrasts)
    places = {view: str(place) for place, view in enumerate(ranking, 1)}
    yield Table(
        f"The builds, fastest first{_extent(contrasts[0])}",
        ["Place", "Build", "Relative time"],
        [[places[view], view.label, with_interval(mean)] for view, mean in ranking.items()],
        [f"Each is a geometric mean of the times over those of {base.label}. {notes.INTERVALS}"],
        2,
    )
    times: dict[Case, dict[BuildView, float]] = defaultdict(dict)
    for contrast in contrasts:
        for case, pair in contrast.times_s.items():
            times[case] |= dict(zip((contrast.view, base), pair, strict=True))
    spreads = {
        case: max(seconds.values()) / min(seconds.values()) for case, seconds in times.items()
    }
    widest = sorted(spreads, key=lambda case: -spreads[case])[:_MOST_DIFFERENT]
    names = notes.short_names([case.name for case in widest])
    rows = [
        [
            names[case.name],
            *(time_text(times[case].get(view)) for view in ranking),
            significant(spreads[case]),
        ]
        for case in widest
    ]
    headers = ["Benchmark", *(f"Place {place}" for place in places.values()), "Slowest/fastest"]
    yield Table("The benchmarks on which they differ most", headers, rows)


def _charts(report: Report) -> Iterator[Chart]:
    if contrasts := _first_runs_contrasts(report):
        dots = [
            ratios.Dots(contrast.view.label + _mark(contrast), contrast.geomean, _by_name(contrast))
            for contrast in contrasts
        ]
        title = f"Each build's time, relative to the first build's{_extent(contrasts[0])}"
        yield ratios.chart(title, "time", contrasts[0].base.label, dots)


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


def _brief(report: Report) -> list[Table]:
    """Returns the tables for the terminal: the overview of three or more builds. Two builds get
    their full table, but only if no generator was timed, because other sections show generators."""
    if overview := list(_overview(report)):
        return overview
    return [] if report.settings else [*map(_table, report.contrasts)]


SECTION = Section(
    "Compilers",
    lambda report: [*_overview(report), *map(_table, report.contrasts)],
    _charts,
    _brief,
    _answer,
    lambda report: report.contrasts,
    files="compilers",
)
