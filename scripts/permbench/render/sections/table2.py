"""The section that sets Vesel's Table 2 beside the measured times. Heap, lex and swap are compared
in three ways: in the forms that the article timed, with all three recursive or all three iterative,
and as the article's own code without optimisation."""

from collections.abc import Callable, Iterator

from permbench.analysis import claims, conditions, table2
from permbench.analysis.table2 import Column, TimeAndRatio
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
    """Returns the times of lex and swap over Heap's, as text, or None unless all three were timed.
    `spelling` chooses between libperm's code and the article's listings."""
    lex, swap = view.table2_ratios(spelling, setting)
    return (f"{lex.value:.2f}", f"{swap.value:.2f}") if lex and swap else None


def _in_words(verdict: str) -> str:
    return verdict.replace(claims.UNKNOWN, "cannot be judged")


def _article_forms_answer(view: BuildView, setting: Setting) -> Iterator[str]:
    """Says whether the published ranking holds for the three forms that the article timed."""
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


def _one_form_answer(view: BuildView, setting: Setting) -> Iterator[str]:
    """Says whether the ranking holds with all three recursive, and with all three iterative."""
    for form, (heap, _, *others) in IN_ONE_FORM.items():
        lex, swap = (view.ratio(name, heap, setting) for name in others)
        if lex and swap:
            yield (
                f"With all three {form}, the ranking "
                f"{_in_words(claims.ranking_in_one_form(view, setting, form))}: lex takes "
                f"{lex.value:.2f} times as long as the original Heap, and swap {swap.value:.2f}."
            )


def _unoptimised_answer(view: BuildView) -> Iterator[str]:
    """Says how near the article's own code comes to the published ratios without optimisation."""
    if best := conditions.closest_unoptimised(view):
        yield (
            f"Unoptimised, the article's own code gives {best.lex.value:.2f} and "
            f"{best.swap.value:.2f}{notes.estimate_mark(table2.of_conditions(best).shown)}, within "
            f"{best.distance:.0%} of the published ratios, in the closest of "
            f"{len(conditions.unoptimised(view))} unoptimised builds."
        )


def _many_builds_answer(report: Report) -> str:
    """Sums up many builds in one statement, by counting those under which the ranking holds."""
    as_built = [claims.ranking_as_built(view, setting) for view, setting in report.table2]
    verdicts = {"in the article's forms": as_built}
    for form in IN_ONE_FORM:
        verdicts[f"with all three {form}"] = [
            claims.ranking_in_one_form(view, setting, form) for view, setting in report.table2
        ]
    counts = [
        f"{how} under {per_build.count(claims.HOLDS)} of {len(per_build)} builds"
        for how, per_build in verdicts.items()
    ]
    return (
        f"Table 2's ranking is shown to hold {notes.listed(counts)}. "
        "The article's forms have Vesel's Heap, and the other two groups the original."
    )


def _answer(report: Report) -> Iterator[str]:
    if len(report.table2) > _MOST_BUILDS_IN_WORDS and report.has_all_of_table2:
        yield _many_builds_answer(report)
        return
    for view, setting in report.table2:
        yield from _article_forms_answer(view, setting)
        further = [*_one_form_answer(view, setting), *_unoptimised_answer(view)]
        yield from (f"{view.label}: {line}" if len(report.table2) > 1 else line for line in further)


def _label(report: Report, view: BuildView, setting: Setting) -> str:
    """Names a build in a column's header or in the legend."""
    shown = table2.of_build(view, setting).shown
    remarks = [setting.label] if any(other != setting for _, other in report.table2) else []
    if all(isinstance(row.case, Listing) for _, row in shown):
        remarks.append("the article's code")
    return view.label + (f" ({', '.join(remarks)})" if remarks else "")


def _closest(report: Report) -> dict[int, conditions.Outcome]:
    """Returns each build's unoptimised conditions that come closest to the published ratios, by the
    build's index in `report.table2`."""
    outcomes = (conditions.closest_unoptimised(view) for view, _ in report.table2)
    return {place: outcome for place, outcome in enumerate(outcomes) if outcome}


def _built_as(outcome: conditions.Outcome) -> str:
    return f"{notes.compiler_of(outcome.view)}, {notes.cell_label(outcome.cell)}"


def _published_cell(figure: TimeAndRatio | None, *, with_seconds: bool) -> str:
    """Formats a published figure. Its seconds would mean nothing beside times for another n, so the
    caller can leave them out."""
    if figure is None or figure.to_heap is None:
        return MISSING
    ratio = f"({figure.to_heap.value:.2f})"
    return f"{figure.seconds.value:.3f} s {ratio}" if with_seconds else ratio


def _cell(figure: TimeAndRatio | None) -> str:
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
    for view, setting in report.table2:
        yield from notes.other_n(view.run, setting)
    if not report.grids:
        yield "--conditions adds the article's own code, unoptimised."


def _times(report: Report) -> Iterator[Table]:
    """Yields the main table: the published times, the closest unoptimised ones, and each
    build's."""
    builds = {_label(report, *build): table2.of_build(*build) for build in report.table2}
    if not builds:
        return
    best = conditions.closest(list(_closest(report).values()))
    has_other_n = any(setting.n != PUBLISHED_N for _, setting in report.table2)
    heading = f"Closest (n = {PUBLISHED_N})" if has_other_n else "Closest"
    columns = ({heading: table2.of_conditions(best)} if best else {}) | builds
    # Cycles are shown only where there is a single build.
    only_build = next(iter(builds.values())).figures if len(builds) == 1 else {}
    rows = []
    for name, title in TITLES.items():
        published = table2.PUBLISHED.figures.get(name)
        cycles = only_build[name].cycles if name in only_build else None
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
    """Returns the chart's groups of bars: one for each way to compare that the run has times
    for."""

    def group(heading: str, columns: dict[int, Column]) -> drawing.Group:
        shown = [pair for column in columns.values() for pair in column.shown]
        return drawing.Group(heading + notes.estimate_mark(shown), columns)

    def of_builds(make: Callable[..., Column], *choice: object) -> dict[int, Column]:
        return {place: make(*build, *choice) for place, build in enumerate(report.table2)}

    closest = {place: table2.of_conditions(outcome) for place, outcome in _closest(report).items()}
    groups = [
        group("The article's three forms", of_builds(table2.of_build, tuple(TABLE_2))),
        *(group(f"All {form}", of_builds(table2.in_one_form, form)) for form in IN_ONE_FORM),
        group("The article's code at -O0, in the closest conditions", closest),
    ]
    return [group for group in groups if group.rows]


def _ratio_table(report: Report) -> Table | None:
    """Lists the chart's ratios with their intervals. Each group's first row is the Heap that the
    others are divided by, and is left out."""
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
    builds = [_label(report, *build) for build in report.table2]
    title = f"The time for all permutations, relative to Heap: {settings}"
    return drawing.chart(_groups(report), builds, title, caption)


def wide_chart(report: Report) -> Chart | None:
    """Draws the chart for a file of its own, so its caption says how the times were measured."""
    columns = [column for group in _groups(report) for column in group.columns.values()]
    shown = [pair for column in columns for pair in column.shown]
    caption = notes.basis(shown)
    caption += [notes.probes(view.run) for view, _ in report.table2]
    caption += [f"Closest: {_built_as(outcome)}." for outcome in _closest(report).values()]
    for view, setting in report.table2:
        caption += notes.partial(view.run) + notes.other_n(view.run, setting)
    return _chart(report, " ".join(dict.fromkeys(caption)))


def _is_asked(report: Report) -> bool:
    """Table 2 leads the report, unless the user chose a workload or filtered out some of its
    rows."""
    has_default_workload = all(setting.workload == "barrier" for setting in report.settings)
    return has_default_workload and report.has_all_of_table2


SECTION = Section(
    "Table 2",
    lambda report: [*_times(report), _ratio_table(report)],
    lambda report: [_chart(report)],
    lambda report: _times(report) if report.has_all_of_table2 else [],
    _answer,
    _is_asked,
    files="table2",
    wide_chart=wide_chart,
)
