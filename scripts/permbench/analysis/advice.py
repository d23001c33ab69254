"""Which of libperm's calls a user should take for their own work."""

from dataclasses import dataclass

from permbench.analysis.field import Entrant
from permbench.analysis.view import BuildView, Setting
from permbench.results.cases import CALLS

# A call does not become a leader by having noisy times.
_MOST_LOST = 1.1


@dataclass(frozen=True)
class Advice:
    setting: Setting
    entrants: list[Entrant]  # fastest first
    leaders: list[Entrant]  # the fastest call, and the calls that cannot be told from it
    choice: Entrant | None  # the simplest leader; None if no generator of libperm's was timed

    @property
    def is_promised(self) -> bool:
        """Whether a program can make the very call that was timed. It cannot inline its work into a
        textbook generator."""
        return bool(self.leaders)


def _cannot_be_told_from(fastest: Entrant, other: Entrant) -> bool:
    ratio = other.over(fastest)
    return other is fastest or (ratio is not None and ratio.low <= 1 and ratio.value <= _MOST_LOST)


def _advice(views: list[BuildView], setting: Setting) -> Advice:
    entrants = [
        Entrant(view, each)
        for view in views
        for each in view.timed
        if Setting.of(each.case) == setting and each.answer
    ]
    entrants.sort(key=lambda each: each.seconds.value)
    calls = [each for each in entrants if type(each.case) in CALLS]
    leaders = [each for each in calls if _cannot_be_told_from(calls[0], each)]
    simplest = min(leaders, key=lambda each: list(CALLS).index(type(each.case)), default=None)
    with_order = next((each for each in entrants if each.case.order), None)
    return Advice(setting, entrants, leaders, simplest or with_order)


def of(views: list[BuildView]) -> list[Advice]:
    """One for each workload of the user's, at its largest n and on its fewest threads."""
    settings = [Setting.of(each.case) for view in views for each in view.timed if each.answer]
    chosen = {at.workload: at for at in sorted(settings, key=lambda at: (at.n, -at.threads))}
    return [_advice(views, chosen[name]) for name in dict.fromkeys(at.workload for at in settings)]
