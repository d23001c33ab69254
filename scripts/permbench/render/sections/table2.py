"""Table 2: its three algorithms, recursive and iterative, beside the published times."""

from collections.abc import Iterator

from permbench.analysis import claims, table2
from permbench.analysis.table2 import Column, Figure
from permbench.analysis.view import BuildView, Setting
from permbench.published import FORMS, LEX, LIBRARY, LISTING, SIX, SWAP, published_ratio
from permbench.render import notes
from permbench.render.charts import table2 as drawing
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table
from permbench.results.cases import Listing
from permbench.text import significant, time_text


def _ratios(report: Report, version: str) -> str:
    """Lex's and swap's, over all builds that have both."""
    found = [view.table2_ratios(version, setting) for view, setting in report.table2]
    pairs = [(lex.value, swap.value) for lex, swap in found if lex and swap]
    if not pairs:
        return ""
    lex, swap = map(notes.span, zip(*pairs, strict=True))
    return f"{lex} times as long as Heap and swap {swap}"


def _as_built(report: Report) -> Iterator[str]:
    library, listed = _ratios(report, LIBRARY), _ratios(report, LISTING)
    verdicts = {
        claims.together(claims.as_built(each, view, setting) for each in claims.RANKING)
        for view, setting in report.table2
    }
    if library or listed:
        verdict = verdicts.pop() if len(verdicts) == 1 else "gets different verdicts"
        builds = list(dict.fromkeys(view.build.label for view, _ in report.table2))
        sizes = list(map(str, sorted({setting.n for _, setting in report.table2})))
        printed = library and listed and verdict not in (claims.HOLDS, claims.FAILS)
        yield (
            f"Table 2's ranking {verdict.replace(claims.UNKNOWN, 'cannot be judged')} with "
            f"{' and '.join(builds) if len(builds) <= 2 else f'these {len(builds)} builds'} "
            f"at n = {notes.listed(sizes)}: lexicographic order (lex) "
            f"takes {library or listed}, against the published "
            f"{published_ratio(LEX):.2f} and {published_ratio(SWAP):.2f}."
            + (f" As the article prints them, lex takes {listed}." if printed else "")
        )


def _closest(report: Report) -> Iterator[str]:
    if best := report.closest:
        among = sum(each.view is best.view for found in report.grids for each in found)
        built = "Unoptimised, the" if best.cell.flags == "-O0" else "The"
        yield (
            f"{built} article's own code comes within {best.distance:.0%} of those ratios, in the "
            f"closest of {among} ways to build it{', but with work removed' * bool(best.removed)}."
        )


def _without_recursion(report: Report) -> Iterator[str]:
    clauses: list[str] = []
    for title, (recursive, iterative) in FORMS.items():
        found = [view.ratio(iterative, recursive, setting) for view, setting in report.table2]
        if values := [each.value for each in found if each]:
            verb = "{}" if clauses else "takes {} times as long"
            name = title if title == "Heap" else title.lower()
            clauses.append(f"{name} {verb.format(notes.span(values))}")
    if clauses:
        yield f"Without recursion, {notes.listed(clauses)}."


def _answer(report: Report) -> list[str]:
    return [*_as_built(report), *_closest(report), *_without_recursion(report)]


def _label(report: Report, view: BuildView, setting: Setting, column: Column) -> str:
    remarks = [setting.label] * (len({at for _, at in report.table2}) > 1)
    remarks += ["the article's code"] * all(
        isinstance(each.case, Listing) for _, each in column.shown
    )
    return view.label + (f" ({', '.join(remarks)})" if remarks else "")


def _builds(report: Report) -> dict[str, Column]:
    columns = [(view, at, table2.of_build(view, at)) for view, at in report.table2]
    return {_label(report, *each): each[2] for each in columns}


def _conditions(report: Report) -> dict[str, Column]:
    if best := report.closest:
        label = f"{notes.compiler_of(best.view)}, {notes.cell_label(best.cell)}"
        return {label: table2.of_conditions(best)}
    return {}


def _cell(figure: Figure | None, time: str = "") -> str:
    if figure is None:
        return MISSING
    ratio = f" ({figure.to_heap.value:.2f})" if figure.to_heap else ""
    return (time or time_text(figure.seconds.value)) + ratio


def _notes(report: Report, columns: list[Column]) -> Iterator[str]:
    ratios = [each.to_heap for column in columns for each in column.figures.values()]
    margins = [each.high / each.value - 1 for each in ratios if each and each.level]
    within = f", good to ±{max(margins):.1%} at 95% confidence" if margins else ""
    yield f"In parentheses: the ratio to recursive Heap{within}."
    yield from (f"Closest: {label}." for label in _conditions(report))
    basis = notes.basis(pair for column in columns for pair in column.shown)
    yield from (note for note in basis if note != notes.INTERVALS)
    yield from (note for view, at in report.table2 for note in notes.caveats(view.run, at))
    if not report.grids:
        yield "--conditions adds the article's own code, unoptimised."


def _tables(report: Report) -> Iterator[Table]:
    builds = _builds(report)
    if not builds:
        return
    columns = dict(zip(["Closest"], _conditions(report).values(), strict=False)) | builds
    only = next(iter(builds.values())).figures if len(builds) == 1 else {}
    rows = []
    for name, title in SIX.items():
        published, cycles = table2.PUBLISHED.figures.get(name), name in only and only[name].cycles
        rows.append([
            title,
            _cell(published, f"{published.seconds.value:.3f} s" if published else ""),
            *(_cell(column.figures.get(name)) for column in columns.values()),
            significant(cycles.value) if cycles else MISSING,
        ])  # fmt: skip
    settings = "; ".join(dict.fromkeys(setting.label for _, setting in report.table2))
    yield Table(
        f"Table 2: the time for all permutations, {settings}",
        ["Algorithm", "Published", *columns, "Cycles each"],
        [row for row in rows if set(row[1:]) != {MISSING}],
        list(_notes(report, list(builds.values()))),
    ).without_empty_columns()


def _charts(report: Report) -> Iterator[Chart]:
    if report.table2:
        yield drawing.narrow(_conditions(report), _builds(report))


def stand_alone_chart(report: Report) -> Chart | None:
    """It carries the answer and how it was measured, for a file of its own."""
    if not report.table2:
        return None
    conditions, builds = _conditions(report), _builds(report)
    shown = [pair for each in (conditions | builds).values() for pair in each.shown]
    caption = [f"Measured on {view.run.machine.label}; {at.label}." for view, at in report.table2]
    caption += [*notes.basis(shown), *(notes.probes(view.run) for view, _ in report.table2)]
    caption += [note for view, at in report.table2 for note in notes.caveats(view.run, at)]
    return drawing.wide(conditions, builds, _answer(report), " ".join(dict.fromkeys(caption)))


def _is_asked(report: Report) -> bool:
    """Not where a workload was chosen, or a filter left out some of its rows."""
    has_rows = _ratios(report, LIBRARY) or _ratios(report, LISTING)
    return bool(has_rows) and all(each.workload == "barrier" for each in report.settings)


SECTION = Section("Table 2", _tables, _charts, _tables, _answer, _is_asked)
