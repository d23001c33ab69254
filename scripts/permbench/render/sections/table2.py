"""The section that sets Vesel's Table 2 beside the measured times, and says whether the article's
ranking holds: for its own code, for the same unoptimised, and with all three in one form."""

from collections.abc import Iterator

from permbench.analysis import claims, conditions, table2
from permbench.analysis.table2 import LEX, SWAP, VESELS_HEAP, AlgorithmSet, Way
from permbench.analysis.view import BuildView, Contest
from permbench.published import ALGORITHMS, PUBLISHED_N, TABLE_2, published_ratio
from permbench.render import notes
from permbench.render.charts import table2 as drawing
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, by_build, with_interval
from permbench.text import time_text

_MOST_CHARTS, _MOST_BRIEF_TABLES = 4, 2
_SLOWER = {
    claims.HOLDS: "is slower than",
    claims.FAILS: "is faster than",
    claims.LEVEL: "is level with",
    claims.UNKNOWN: "cannot be told from",
}
_HOW = {
    Way.ARTICLES_CODE: "for its own code",
    Way.ARTICLES_FORMS: "in its forms",
    Way.UNOPTIMISED: "without optimisation",
    Way.RECURSIVE: "with all three recursive",
    Way.ITERATIVE: "with all three iterative",
}


def _steps(timed_set: AlgorithmSet) -> tuple[str, str]:
    """Judges whether lex is slower than Heap, and whether swap is slower than lex."""
    return claims.judge(timed_set.ratio(LEX), 1), claims.judge(timed_set.ratio(SWAP, LEX), 1)


def _verdict(timed_set: AlgorithmSet) -> str:
    """Says whether the published ranking holds. Its main point is that Heap is the fastest, so it
    nearly holds if only lex and swap are level."""
    first, second = _steps(timed_set)
    if claims.FAILS in (first, second) or first == claims.LEVEL:
        return claims.FAILS
    if claims.UNKNOWN in (first, second):
        return "cannot be judged"
    return claims.HOLDS if second == claims.HOLDS else "nearly holds"


def _judged(view: BuildView, contest: Contest) -> dict[Way, AlgorithmSet]:
    return {
        way: line for way, line in table2.algorithm_sets(view, contest).items() if line.is_complete
    }


def _sentences(view: BuildView, contest: Contest) -> Iterator[str]:
    """Yields up to three sentences, each without its subject, which is the ranking."""
    found = _judged(view, contest)
    verdicts = {way: f"{_verdict(timed_set)} {_HOW[way]}" for way, timed_set in found.items()}
    for way in found.keys() & {Way.ARTICLES_CODE, Way.ARTICLES_FORMS}:
        lex, swap = (_SLOWER[step] for step in _steps(found[way]))
        yield (
            f"{verdicts[way]} with {view.label}{notes.estimate_mark(found[way].shown)}: "
            f"lex {lex} Heap, and swap {swap} lex."
        )
    if outcome := conditions.unoptimised(view):
        yield (
            f"{verdicts[Way.UNOPTIMISED]}{notes.estimate_mark(found[Way.UNOPTIMISED].shown)}, "
            f"where the ratios are up to {outcome.distance:.0%} off the published ones."
        )
    if forms := [way for way in (Way.RECURSIVE, Way.ITERATIVE) if way in found]:
        text = ", but ".join(verdicts[way] for way in forms)
        if len(forms) > 1 and _verdict(found[forms[0]]) == _verdict(found[forms[1]]):
            text = f"{verdicts[Way.RECURSIVE]} or all three iterative"
        yield f"{text}, if Heap's original algorithm replaces Vesel's."


def _answer(report: Report) -> Iterator[str]:
    """Sums up several builds in one statement, by counting those under which the ranking holds."""
    if len(report.table2) == 1:
        for index, sentence in enumerate(_sentences(*report.table2[0])):
            yield (
                f"It {sentence}" if index else f"The article's ranking (Heap, lex, swap) {sentence}"
            )
        return
    builds, counts = [_judged(*build) for build in report.table2], []
    for way, how in _HOW.items():
        if verdicts := [_verdict(found[way]) for found in builds if way in found]:
            counts.append(f"{how} in {verdicts.count(claims.HOLDS)} of {len(verdicts)}")
    if counts:
        yield f"Counting builds, the article's ranking is shown to hold {notes.listed(counts)}."


def _shown(view: BuildView, contest: Contest) -> dict[str, AlgorithmSet]:
    """Returns the sets by their titles."""
    return {
        way.value + f", n = {timed_set.n}" * (timed_set.n != contest.n): timed_set
        for way, timed_set in table2.algorithm_sets(view, contest).items()
    }


def _published_row(contest: Contest) -> list[str]:
    """The published seconds would mean nothing beside times for another n, and are then left
    out."""
    cells = dict.fromkeys(ALGORITHMS, MISSING)
    for order, (name, row) in zip((VESELS_HEAP, LEX, SWAP), TABLE_2.items(), strict=True):
        seconds, ratio = f"{row.seconds:.3f} s", f"({published_ratio(name):.2f})"
        with_seconds = seconds if order == VESELS_HEAP else f"{seconds} {ratio}"
        cells[order] = with_seconds if contest.n == PUBLISHED_N else ratio
    return ["Published", *cells.values()]


def _cell(timed_set: AlgorithmSet, order: str) -> str:
    time, ratio = timed_set.time(order), None if order == timed_set.heap else timed_set.ratio(order)
    if time is None:
        return MISSING
    return time_text(time.value) + (f" ({ratio.value:.2f})" if ratio else "")


def _times(report: Report) -> Iterator[Table]:
    """Yields the main table for each build. The first also has the published times."""
    builds = [(view, contest, _shown(view, contest)) for view, contest in report.table2]
    sets = [timed_set for *_, shown in builds for timed_set in shown.values()]
    ratios = (timed_set.ratio(order) for timed_set in sets for order in timed_set.rows)
    margins = [ratio.high / ratio.value - 1 for ratio in ratios if ratio and ratio.level]
    within = f" (±{max(margins):.1%} at 95% confidence)" if margins else ""
    for view, contest, shown in builds:
        rows = [
            [title, *(_cell(timed_set, order) for order in ALGORITHMS)]
            for title, timed_set in shown.items()
        ]
        timed = (pair for timed_set in shown.values() for pair in timed_set.shown)
        yield Table(
            f"Table 2: all permutations, {contest.label}, {view.label}",
            ["Code", *ALGORITHMS.values()],
            [_published_row(contest), *rows] if view is builds[0][0] else rows,
            [
                f"In parentheses: the ratio to the row's first Heap{within}.",
                *notes.basis(timed, has_brackets=False),
                *notes.other_n(view.run, contest),
            ],
        ).without_empty_columns()


def _ratio_table(report: Report) -> Table | None:
    """Lists the main tables' ratios with their intervals."""
    rows = [
        (view.label, [title + notes.estimate_mark(timed_set.shown), name, with_interval(ratio)])
        for view, contest in report.table2
        for title, timed_set in _shown(view, contest).items()
        for order, name in ALGORITHMS.items()
        if order != timed_set.heap and (ratio := timed_set.ratio(order))
    ]
    note = "Code in one form is against the original Heap, and the article's against Vesel's."
    return by_build("Time relative to Heap", ["Code", "Algorithm", "Ratio"], rows, [note], 2)


def _charts(report: Report, *, wide: bool = False) -> Iterator[Chart]:
    for view, contest in report.table2[:_MOST_CHARTS]:
        yield drawing.chart(view, contest, wide=wide)


def _is_asked(report: Report) -> bool:
    """Table 2 leads the report, unless the user chose a workload or filtered out some of its
    rows."""
    has_default_workload = all(contest.workload == "barrier" for contest in report.contests)
    return has_default_workload and report.has_all_of_table2


def _brief(report: Report) -> list[Table]:
    is_wanted = report.has_all_of_table2 and len(report.table2) <= _MOST_BRIEF_TABLES
    return list(_times(report)) if is_wanted else []


SECTION = Section(
    "Table 2",
    lambda report: [*_times(report), _ratio_table(report)],
    _charts,
    _brief,
    _answer,
    _is_asked,
    files="table2",
    wide_charts=lambda report: _charts(report, wide=True),
    opens_with_table=True,
)
