"""Chooses which of libperm's calls to recommend for a user's own workload."""

from dataclasses import dataclass

from permbench.analysis.field import Standing
from permbench.analysis.verdict import verdict_of
from permbench.analysis.view import BuildView, Contest
from permbench.results.cases import CALLS
from permbench.results.model import SLOWER

# A leader takes at most this many times as long as the fastest call. Without the limit, a slow call
# could lead just because noise made its interval wide.
_LEADER_LIMIT = 1.1


@dataclass(frozen=True)
class Advice:
    """The ranking for one of the user's workloads, and the call to recommend for it."""

    contest: Contest
    standings: list[Standing]  # fastest first
    # The fastest of the calls in CALLS, and those of them that are not measurably slower.
    leaders: list[Standing]
    # The simplest leader. Without leaders it is the fastest contender that has a known order, or
    # None if there is none.
    choice: Standing | None

    @property
    def is_promised(self) -> bool:
        """Whether a user's program can make the very call that was timed, and so expect its speed.
        That is not so for a textbook generator, into which a program cannot inline its work."""
        return bool(self.leaders)


def _cannot_be_told_from(fastest: Standing, other: Standing) -> bool:
    ratio = other.over(fastest)
    return other is fastest or (
        ratio is not None and verdict_of(ratio, 0) != SLOWER and ratio.value <= _LEADER_LIMIT
    )


def _advice(views: list[BuildView], contest: Contest) -> Advice:
    standings = [
        Standing(view, measurement)
        for view in views
        for measurement in view.timed
        if Contest.of(measurement.case) == contest and measurement.answer
    ]
    standings.sort(key=lambda standing: standing.seconds.value)
    calls = [standing for standing in standings if type(standing.case) in CALLS]
    leaders = [call for call in calls if _cannot_be_told_from(calls[0], call)]
    simplest = min(leaders, key=lambda call: list(CALLS).index(type(call.case)), default=None)
    with_order = next((standing for standing in standings if standing.case.order), None)
    return Advice(contest, standings, leaders, simplest or with_order)


def of(views: list[BuildView]) -> list[Advice]:
    """Returns the advice for each of the user's workloads, at its largest n and, for that n, on its
    fewest threads."""
    # Only the measurements of a user's workload have an answer.
    contests = [Contest.of(row.case) for view in views for row in view.timed if row.answer]
    workloads = dict.fromkeys(contest.workload for contest in contests)
    contests.sort(key=lambda contest: (contest.n, -contest.threads))
    chosen = {contest.workload: contest for contest in contests}
    return [_advice(views, chosen[workload]) for workload in workloads]
