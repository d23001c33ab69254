"""Table 2 beside the measured times: in the article's forms, like with like, and unoptimised."""

from collections.abc import Callable, Iterator

from permbench.analysis import claims, conditions, table2
from permbench.analysis.table2 import Column, Figure
from permbench.analysis.view import BuildView, Setting
from permbench.published import (
    IN_ONE_FORM,
    LEX,
    LIBRARY,
    LISTING,
    PUBLISHED_N,
    SWAP,
    TABLE_2,
    TITLES,
    published_ratio,
)
from permbench.render import notes
from permbench.render.charts import table2 as drawing
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, by_build, with_interval
from permbench.results.cases import Listing
from permbench.text import significant, time_text

_MOST_BUILDS_IN_WORDS = 2


def _ratios(view: BuildView, setting: Setting, spelling: str) -> tuple[str, str] | None:
    lex, swap = view.table2_ratios(spelling, setting)
    return (f"{lex.value:.2f}", f"{swap.value:.2f}") if lex and swap else None


def _in_words(verdict: str) -> str:
    return verdict.replace(claims.UNKNOWN, "cannot be judged")


def _of_article_forms(view: BuildView, setting: Setting) -> Iterator[str]:
    library, listed = (_ratios(view, setting, spelling) for spelling in (LIBRARY, LISTING))
    verdict = claims.ranking_as_built(view, setting)
    if ratios := library or listed:
        estimated = notes.estimate_mark(table2.of_build(view, setting).shown)
        yield (
            f"Table 2's ranking {_in_words(verdict)} in the article's forms with {view.label} "
            f"at n = {setting.n}{estimated}: iterative lexicographic order (lex) takes {ratios[0]} "
            f"times as long as Vesel's recursive Heap, and recursive swap {ratios[1]} "
            f"(published: {published_ratio(LEX):.2f} and {published_ratio(SWAP):.2f})."
        ) + (
            f" As the article prints them, lex takes {listed[0]} and swap {listed[1]}."
            if library and listed and verdict not in (claims.HOLDS, claims.FAILS)
            else ""
        )


def _like_with_like(view: BuildView, setting: Setting) -> Iterator[str]:
    for form, (heap, _, *others) in IN_ONE_FORM.items():
        lex, swap = (view.ratio(name, heap, setting) for name in others)
        if lex and swap:
            yield (
                f"With all three {form}, the ranking "
                f"{_in_words(claims.ranking_in_one_form(view, setting, form))}: lex takes "
                f"{lex.value:.2f} times as long as the original Heap, and swap {swap.value:.2f}."
            )


def _of_closest(view: BuildView) -> Iterator[str]:
    if best := conditions.closest_unoptimised(view):
        yield (
            f"Unoptimised, the article's own code gives {best.lex.value:.2f} and "
            f"{best.swap.value:.2f}{notes.estimate_mark(table2.of_conditions(best).shown)}, within "
            f"{best.distance:.0%} of the published ratios, in the closest of "
            f"{len(conditions.unoptimised(view))} unoptimised builds."
        )


def _of_many_builds(report: Report) -> str:
    verdicts = {"in the article's forms": [claims.ranking_as_built(*at) for at in report.table2]}
    for form in IN_ONE_FORM:
        verdicts[f"with all three {form}"] = [
            claims.ranking_in_one_form(*at, form) for at in report.table2
        ]
    counts = [
        f"{how} under {found.count(claims.HOLDS)} of {len(found)} builds"
        for how, found in verdicts.items()
    ]
    return (
        f"Table 2's ranking is shown to hold {notes.listed(counts)}. "
        "The article's forms have Vesel's Heap, and the other two groups the original."
    )


def _answer(report: Report) -> Iterator[str]:
    if len(report.table2) > _MOST_BUILDS_IN_WORDS and _has_all_rows(report):
        yield _of_many_builds(report)
        return
    for view, setting in report.table2:
        yield from _of_article_forms(view, setting)
        further = [*_like_with_like(view, setting), *_of_closest(view)]
        yield from (f"{view.label}: {line}" if len(report.table2) > 1 else line for line in further)


def _label(report: Report, view: BuildView, setting: Setting) -> str:
    shown = table2.of_build(view, setting).shown
    remarks = [setting.label] * (len({at for _, at in report.table2}) > 1)
    remarks += ["the article's code"] * all(isinstance(row.case, Listing) for _, row in shown)
    return view.label + (f" ({', '.join(remarks)})" if remarks else "")


def _closest(report: Report) -> dict[int, conditions.Outcome]:
    """By the build's place in the report."""
    found = (conditions.closest_unoptimised(view) for view, _ in report.table2)
    return {place: outcome for place, outcome in enumerate(found) if outcome}


def _built_as(outcome: conditions.Outcome) -> str:
    return f"{notes.compiler_of(outcome.view)}, {notes.cell_label(outcome.cell)}"


def _published_cell(figure: Figure | None, *, with_seconds: bool) -> str:
    """Its seconds say nothing beside those for another n."""
    if figure is None or figure.to_heap is None:
        return MISSING
    return f"{figure.seconds.value:.3f} s " * with_seconds + f"({figure.to_heap.value:.2f})"


def _cell(figure: Figure | None) -> str:
    if figure is None:
        return MISSING
    ratio = f" ({figure.to_heap.value:.2f})" if figure.to_heap else ""
    return time_text(figure.seconds.value) + ratio


def _notes(report: Report, columns: list[Column]) -> Iterator[str]:
    ratios = [figure.to_heap for column in columns for figure in column.figures.values()]
    margins = [ratio.high / ratio.value - 1 for ratio in ratios if ratio and ratio.level]
    within = f" (±{max(margins):.1%} at 95% confidence)" if margins else ""
    yield f"In parentheses: ratio to Vesel's recursive Heap{within}."
    shown = (pair for column in columns for pair in column.shown)
    basis = notes.basis(shown, has_cycles=len(report.table2) == 1)
    yield from (note for note in basis if note != notes.INTERVALS)
    yield from (note for view, at in report.table2 for note in notes.caveats(view.run, at))
    if not report.grids:
        yield "--conditions adds the article's own code, unoptimised."


def _times(report: Report) -> Iterator[Table]:
    builds = {_label(report, *at): table2.of_build(*at) for at in report.table2}
    if not builds:
        return
    best = conditions.closest(list(_closest(report).values()))
    has_other_n = any(setting.n != PUBLISHED_N for _, setting in report.table2)
    heading = "Closest" + f" (n = {PUBLISHED_N})" * has_other_n
    columns = ({heading: table2.of_conditions(best)} if best else {}) | builds
    only = next(iter(builds.values())).figures if len(builds) == 1 else {}
    rows = []
    for name, title in TITLES.items():
        published, cycles = table2.PUBLISHED.figures.get(name), name in only and only[name].cycles
        rows.append([
            title,
            _published_cell(published, with_seconds=not has_other_n),
            *(_cell(column.figures.get(name)) for column in columns.values()),
            significant(cycles.value) if cycles else MISSING,
        ])  # fmt: skip
    settings = "; ".join(dict.fromkeys(setting.label for _, setting in report.table2))
    remarks = [f"Closest: {_built_as(best)}."] if best else []
    yield Table(
        f"Table 2: the time for all permutations, {settings}",
        ["Algorithm", "Published", *columns, "Cycles each"],
        [row for row in rows if set(row[1:]) != {MISSING}],
        [*_notes(report, list(columns.values())), *remarks],
    ).without_empty_columns()


def _groups(report: Report) -> list[drawing.Group]:
    def group(heading: str, columns: dict[int, Column]) -> drawing.Group:
        shown = [pair for column in columns.values() for pair in column.shown]
        return drawing.Group(heading + notes.estimate_mark(shown), columns)

    def of_builds(make: Callable[..., Column], *choice: object) -> dict[int, Column]:
        return {place: make(*at, *choice) for place, at in enumerate(report.table2)}

    closest = {place: table2.of_conditions(found) for place, found in _closest(report).items()}
    groups = [
        group("The article's three forms", of_builds(table2.of_build, tuple(TABLE_2))),
        *(group(f"All {form}", of_builds(table2.in_one_form, form)) for form in IN_ONE_FORM),
        group("The article's code at -O0, in the closest conditions", closest),
    ]
    return [each for each in groups if each.rows]


def _ratio_table(report: Report) -> Table | None:
    """The chart's figures, with their intervals."""
    rows = [
        (view.label, [group.heading, TITLES[name], with_interval(figure.to_heap)])
        for group in _groups(report)
        for column in group.columns.values()
        for (view, _), (name, figure) in zip(column.shown, column.figures.items(), strict=True)
        if figure.to_heap and figure is not next(iter(column.figures.values()))
    ]
    note = "A group in one form is against the original Heap, and the others against Vesel's."
    return by_build("Time relative to Heap", ["Group", "Algorithm", "Ratio"], rows, [note], 2)


def _chart(report: Report, caption: str = "") -> Chart | None:
    if not report.table2:
        return None
    settings = "; ".join(dict.fromkeys(setting.label for _, setting in report.table2))
    builds = [_label(report, *at) for at in report.table2]
    title = f"The time for all permutations, relative to Heap: {settings}"
    return drawing.chart(_groups(report), builds, title, caption)


def wide_chart(report: Report) -> Chart | None:
    """It says how it was measured, for a file of its own."""
    columns = [column for group in _groups(report) for column in group.columns.values()]
    shown = [pair for column in columns for pair in column.shown]
    caption = notes.basis(shown)
    caption += [notes.probes(view.run) for view, _ in report.table2]
    caption += [f"Closest: {_built_as(found)}." for found in _closest(report).values()]
    caption += [note for view, at in report.table2 for note in notes.caveats(view.run, at)]
    return _chart(report, " ".join(dict.fromkeys(caption)))


def _has_all_rows(report: Report) -> bool:
    return any(_ratios(*at, spelling) for at in report.table2 for spelling in (LIBRARY, LISTING))


def _is_asked(report: Report) -> bool:
    """Not where a workload was chosen, or a filter left out some of its rows."""
    return _has_all_rows(report) and all(each.workload == "barrier" for each in report.settings)


SECTION = Section(
    "Table 2",
    lambda report: [*_times(report), _ratio_table(report)],
    lambda report: [_chart(report)],
    _times,
    _answer,
    _is_asked,
    files="table2",
    wide_chart=wide_chart,
)
