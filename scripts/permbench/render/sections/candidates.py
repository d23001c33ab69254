"""The section on candidates, the user's own generators: how each ranks among the others."""

from collections.abc import Iterator

from permbench.analysis import field
from permbench.analysis.field import Entrant
from permbench.analysis.view import Setting
from permbench.render import notes
from permbench.render.charts import generators
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.results.cases import CandidateCase, StoreLimit
from permbench.text import significant


def _settings(report: Report) -> list[Setting]:
    """Returns the settings in which a candidate was timed."""
    return [
        setting
        for setting in report.settings
        if any(
            isinstance(measurement.case, CandidateCase)
            for view in report.views
            for measurement in view.at(setting)
        )
    ]


def _ordinal(place: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(place % 10 if place // 10 % 10 != 1 else 0, "th")
    return f"{place}{ending}"


def _standing(candidate: Entrant, entrants: list[Entrant], setting: Setting) -> str:
    """Says where a candidate ranks among `entrants`, the generators of its own build, fastest
    first. It is compared with the fastest other one that visits one permutation at a time, and with
    std::next_permutation."""
    rivals = [entrant for entrant in entrants if entrant.visits_singly and entrant is not candidate]
    base = field.baseline(rivals)
    ratios = [
        f"{significant(ratio.value)} times as long as {notes.generator(rival.name)}"
        + " (the fastest other that visits one permutation at a time)" * (rival is rivals[0])
        for rival in dict.fromkeys([*rivals[:1], base])
        if rival and (ratio := candidate.over(rival))
    ]
    return (
        f"{candidate.name} is {_ordinal(entrants.index(candidate) + 1)} of {len(entrants)}, at "
        f"{significant(candidate.nanoseconds.value)} ns a permutation "
        f"({candidate.view.label}, {setting.label})"
        + (f": it takes {' and '.join(ratios)}" if ratios else "")
        + f"{notes.estimate_mark(field.shown(entrants))}."
    )


def _answer(report: Report) -> Iterator[str]:
    for setting in _settings(report):
        for view in report.views:
            ranked = field.ranked([view], setting)
            entrants = [entrant for entrant in ranked if not isinstance(entrant.case, StoreLimit)]
            for entrant in entrants:
                if isinstance(entrant.case, CandidateCase):
                    yield _standing(entrant, entrants, setting)


def _charts(report: Report) -> Iterator[Chart]:
    for setting in _settings(report)[:4]:
        ranked = field.ranked(report.views, setting)
        entrants = [entrant for entrant in ranked if entrant.visits_singly]
        yield generators.times(
            "The generators that visit one permutation at a time", entrants, setting
        )


SECTION = Section(
    "Your generator", charts=_charts, answer=_answer, is_asked=_settings, files="your-generator"
)
