"""Where a user's own generator stands."""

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
    """Those in which a candidate was timed."""
    return [
        setting
        for setting in report.settings
        if any(
            isinstance(each.case, CandidateCase)
            for view in report.views
            for each in view.at(setting)
        )
    ]


def _ordinal(place: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(place % 10 if place // 10 % 10 != 1 else 0, "th")
    return f"{place}{ending}"


def _standing(candidate: Entrant, entrants: list[Entrant], setting: Setting) -> str:
    """Among those of its own build."""
    alike = [each for each in entrants if each.visits_singly and each is not candidate]
    base = field.baseline(alike)
    ratios = [
        f"{significant(ratio.value)} times as long as {notes.generator(each.name)}"
        + " (the fastest other that visits one permutation at a time)" * (each is alike[0])
        for each in dict.fromkeys([*alike[:1], base])
        if each and (ratio := candidate.over(each))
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
            entrants = [
                each
                for each in field.ranked([view], setting)
                if not isinstance(each.case, StoreLimit)
            ]
            yield from (
                _standing(e, entrants, setting)
                for e in entrants
                if isinstance(e.case, CandidateCase)
            )


def _charts(report: Report) -> Iterator[Chart]:
    for setting in _settings(report)[:4]:
        alike = [each for each in field.ranked(report.views, setting) if each.visits_singly]
        yield generators.times(
            "The generators that visit one permutation at a time", alike, setting
        )


SECTION = Section(
    "Your generator", charts=_charts, answer=_answer, is_asked=_settings, files="your-generator"
)
