"""The rounds in which `run` times a user's programs."""

import math
from collections.abc import Sequence

from permbench.measure.lineup import Lineup
from permbench.measure.plan import Effort
from permbench.measure.scheduler import Scheduler
from permbench.measure.suite import Suite
from permbench.results.model import LAYOUTS


class SuitePlan:
    """Every benchmark gets the effort's least rounds. The time that is left is shared equally, so a
    cheap one gets more rounds than a slow one."""

    def __init__(
        self, suite: Suite, lineups: Sequence[Lineup], effort: Effort, *, is_everything: bool
    ) -> None:
        self._suite, self._lineups, self._effort = suite, lineups, effort
        self._is_everything = is_everything
        self._budget_s = len(suite.surveys) * effort.budget_s

    @property
    def expected_s(self) -> float:
        round_s = math.fsum(self._suite.costs_s([one for one in self._lineups if one.jobs]))
        most_s = min(self._budget_s, self._effort.most_rounds * round_s)
        rounds_s = max(most_s, self._effort.least_rounds * round_s)
        return self._suite.reference_s(self._lineups) + rounds_s

    def _due(self, share_s: float) -> dict[Lineup, int]:
        """Returns the next rounds. `share_s` is the time that each benchmark may take in all."""
        due, lineups = {}, [lineup for lineup in self._lineups if lineup.jobs]
        for lineup, cost_s in zip(lineups, self._suite.costs_s(lineups), strict=True):
            fitting = LAYOUTS * int(share_s / cost_s / LAYOUTS)
            wanted = min(max(fitting, self._effort.least_rounds), self._effort.most_rounds)
            # Too few samples can neither be trusted nor be given up.
            wanted = wanted if lineup.is_trusted else max(wanted, LAYOUTS)
            if (done := lineup.rounds_in(lineup.manner)) < wanted or not lineup.is_trusted:
                due[lineup] = max(min(wanted - done, lineup.rounds_between_reviews), 1)
        return due

    def carry_out(self, scheduler: Scheduler) -> None:
        self._suite.scheduler = scheduler
        self._suite.take_references(self._lineups, is_everything=self._is_everything)
        deadline = scheduler.worked_s() + self._budget_s
        share_s = self._budget_s / len(self._lineups)
        while due := self._due(share_s if scheduler.worked_s() < deadline else 0):
            self._suite.take(due, lambda: False)
            scheduler.on_round()
