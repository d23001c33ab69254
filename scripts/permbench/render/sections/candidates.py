"""The section on candidates, the user's own generators: how each ranks among the others."""

from collections.abc import Iterator

from permbench.analysis import field
from permbench.analysis.field import Standing
from permbench.analysis.view import Contest
from permbench.render import notes
from permbench.render.charts import generators
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.results.cases import CandidateCase, StoreLimit
from permbench.text import significant


def _contests(report: Report) -> list[Contest]:
    """Returns the contests in which a candidate was timed."""
    return [
        contest
        for contest in report.contests
        if any(
            isinstance(measurement.case, CandidateCase)
            for view in report.views
            for measurement in view.at(contest)
        )
    ]


def _ordinal(place: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(place % 10 if place // 10 % 10 != 1 else 0, "th")
    return f"{place}{ending}"


def _standing(candidate: Standing, standings: list[Standing], contest: Contest) -> str:
    """Says where a candidate ranks among `standings`, the generators of its own build, fastest
    first. It is compared with the fastest other one that visits one permutation at a time, and with
    std::next_permutation."""
    rivals = [
        standing for standing in standings if standing.visits_singly and standing is not candidate
    ]
    base = field.baseline(rivals)
    ratios = [
        f"{significant(ratio.value)} times as long as {notes.generator(rival.name)}"
        + " (the fastest other that visits one permutation at a time)" * (rival is rivals[0])
        for rival in dict.fromkeys([*rivals[:1], base])
        if rival and (ratio := candidate.over(rival))
    ]
    return (
        f"{candidate.name} is {_ordinal(standings.index(candidate) + 1)} of {len(standings)}, at "
        f"{significant(candidate.nanoseconds.value)} ns a permutation "
        f"({candidate.view.label}, {contest.label})"
        + (f": it takes {' and '.join(ratios)}" if ratios else "")
        + f"{notes.estimate_mark(field.shown(standings))}."
    )


def _answer(report: Report) -> Iterator[str]:
    for contest in _contests(report):
        for view in report.views:
            ranked = field.ranked([view], contest)
            standings = [
                standing for standing in ranked if not isinstance(standing.case, StoreLimit)
            ]
            for standing in standings:
                if isinstance(standing.case, CandidateCase):
                    yield _standing(standing, standings, contest)


def _charts(report: Report) -> Iterator[Chart]:
    for contest in _contests(report)[:4]:
        ranked = field.ranked(report.views, contest)
        standings = [standing for standing in ranked if standing.visits_singly]
        yield generators.times(
            "The generators that visit one permutation at a time", standings, contest
        )


SECTION = Section(
    "Your generator", charts=_charts, answer=_answer, is_asked=_contests, files="your-generator"
)
