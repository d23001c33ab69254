"""The sentences that open a report. All are computed from the results."""

import math
from collections.abc import Iterator

from permbench.analysis import agreement, claims, conditions, statistics
from permbench.analysis.verdict import FASTER, SAME, SLOWER, THRESHOLD, verdict_of
from permbench.analysis.view import BuildView, nanoseconds
from permbench.published import (
    LEX,
    LIBRARY,
    LISTING,
    SPELLINGS,
    SWAP,
    published_ratio,
)
from permbench.render import notes
from permbench.render.charts import grid
from permbench.render.section import Report
from permbench.render.table import with_interval
from permbench.results.model import (
    BASELINE,
    HYPERFINE,
    PEER_FORM,
    STORE_LIMIT,
    Measurement,
)
from permbench.text import significant


def _span(values: list[float], unit: str = "") -> str:
    least, most = (significant(pick(values)) + unit for pick in (min, max))
    return least if least == most else f"{least} to {most}"


def _published() -> str:
    return f"{published_ratio(LEX):.2f} and {published_ratio(SWAP):.2f}"


def _closest(report: Report) -> Iterator[str]:
    cells = [each for found in report.grids for each in found]
    best = conditions.closest(cells)
    if best:
        removed = ", with work removed by the compiler" if best.removed else ""
        load = "" if all(map(best.view.is_alone, best.cell.rows)) else ", in plain time"
        among = sum(each.view is best.view for each in cells)
        yield (
            f"The closest to Table 2, {best.distance:.0%} off, is {notes.cell_label(best.cell)} "
            f"({grid.compiler_of(best.view)}, closest of {among}{removed}{load}): "
            f"lex and swap take {significant(best.lex.value)} and {significant(best.swap.value)} "
            f"of Heap's time, against the published {_published()}."
        )
    elif _spelled(report):
        off = min(
            conditions.distance(*pair) for pairs in _spelled(report).values() for pair in pairs
        )
        yield (
            f"Table 2 has lex and swap at {_published()} of Heap's time, and this run comes no "
            f"closer than {off:.0%}; --conditions adds the article's own conditions."
        )


def _spelled(report: Report) -> dict[str, list[tuple[statistics.Estimate, statistics.Estimate]]]:
    """Lex's and swap's ratio in each build, by spelling."""
    found: dict[str, list[tuple[statistics.Estimate, statistics.Estimate]]] = {}
    for spelling in SPELLINGS:
        for view, setting in report.table2:
            lex, swap = view.table2_ratios(spelling, setting)
            if lex and swap:
                found.setdefault(spelling, []).append((lex, swap))
    return found


def _optimised(report: Report) -> Iterator[str]:
    subjects = {LISTING: "in the article's listings", LIBRARY: "in libperm"}
    clauses = [
        f"{_span([lex.value for lex, _ in pairs])} and {_span([swap.value for _, swap in pairs])} "
        f"{subjects[spelling]}"
        for spelling, pairs in _spelled(report).items()
    ]
    if not clauses:
        return
    builds = list(dict.fromkeys(view.build.label for view, _ in report.table2))
    where = " and ".join(builds) if len(builds) <= 2 else f"{len(builds)} builds"
    sizes = ", ".join(map(str, sorted({setting.n for _, setting in report.table2})))
    verdicts = {
        each.verdict
        for view, setting in report.table2
        for each in claims.findings(view, setting)
        if each.claim == claims.RANKING_CLAIM
    }
    verdict = verdicts.pop() if len(verdicts) == 1 else "is not the same in all builds"
    verdict = "cannot be judged" if verdict == claims.UNKNOWN else verdict
    yield (
        f"With {where} at n = {sizes} they take {', and '.join(clauses)}; "
        f"the published ranking {verdict}."
    )


def _gain(view: BuildView, winner: Measurement, built: BuildView, peer: Measurement) -> float:
    ratio = built.figures(peer).over(view.figures(winner))
    return ratio.value if ratio else math.nan


def _fastest(report: Report) -> Iterator[str]:
    """Against the best that the field did, under whichever build of the same run."""
    for setting in report.settings[:1]:
        timed = [
            (view, each)
            for view in report.views
            for each in view.at(setting)
            if each.case.generator != STORE_LIMIT
        ]
        if len(timed) < 2:
            return
        ranked = sorted(
            ((view.time(each), view, each) for view, each in timed), key=lambda at: at[0].value
        )
        (time, view, winner), *others = ranked
        peers = [at for at in others if at[2].case.form == PEER_FORM and at[1].run is view.run]
        baselines = [at for at in peers if at[2].case.generator == BASELINE]
        gains = [
            f"{significant(_gain(view, winner, built, each))} times the speed of "
            + ("std::next_permutation" if each.case.generator == BASELINE else each.case.generator)
            + (f" ({built.label})" if len(report.views) > 1 else "")
            for _, built, each in (peers[:1] if peers[:1] != baselines[:1] else []) + baselines[:1]
        ]
        yield " ".join([
            f"The fastest here is {winner.case.generator} ({view.label}, {setting.label}, "
            f"{winner.method}): {significant(nanoseconds(time, winner.case).value)} ns a "
            f"permutation{'' if view.is_alone(winner) else ' in plain time'}"
            f"{', ' if gains else ''}{' and '.join(gains)}.",
            *notes.constant_columns([winner]),
        ])  # fmt: skip


def _builds(report: Report) -> Iterator[str]:
    for each in report.contrasts:
        verdict = {
            FASTER: "is faster than",
            SLOWER: "is slower than",
            SAME: "is as fast as",
        }.get(verdict_of(each.geomean, THRESHOLD), "is too close to call against")
        ranked = sorted(each.ratios.items(), key=lambda at: at[1].value)
        ends = [
            f"largest {word}: {case.name}, {significant(ratio.value)}"
            for word, kind, (case, ratio) in (
                ("gain", FASTER, ranked[0]),
                ("loss", SLOWER, ranked[-1]),
            )
            if len(ranked) > 1 and verdict_of(ratio, THRESHOLD) == kind
        ]
        over = (
            f"over {len(ranked)} benchmarks (geometric mean)"
            if ranked[1:]
            else f"on {ranked[0][0].name}"
        )
        yield (
            f"{each.view.label} {verdict} {each.base.label}: it takes "
            f"{with_interval(each.geomean)} of the time {'; '.join([over, *ends])}."
        )


def _trust(report: Report) -> Iterator[str]:
    yield from dict.fromkeys(notes.probes(run) for run in report.runs if run.timed())
    if any(run.tools and HYPERFINE not in run.tools for run in report.runs):
        yield "hyperfine was not installed, so the cross-check was left out."
    verdicts = [
        found.verdict
        for view in report.views
        for _, found in agreement.of_all(view, view.run.whole_runs + view.run.timed(HYPERFINE))
    ]
    agree, disagree = verdicts.count(agreement.AGREE), verdicts.count(agreement.DISAGREE)
    if any(run.whole_runs for run in report.runs) and verdicts:
        yield (
            f"Of {len(verdicts)} whole runs, {agree} agree with the figures, {disagree} disagree, "
            f"and {len(verdicts) - agree - disagree} cannot tell."
        )


def sentences(report: Report) -> list[str]:
    return [
        *_builds(report),
        *_closest(report),
        *_optimised(report),
        *_fastest(report),
        *_trust(report),
    ]


def where_and_when(report: Report) -> list[str]:
    return [
        (f"{result.label}: " if len(report.results) > 1 else "")
        + f"{result.run.machine.label}; {result.run.created[:10]}"
        + ("; quick run" if result.run.quick else "")
        + ("; partial run" if result.run.partial else "")
        + "."
        for result in report.results
        if result.run
    ]
