"""Runs rounds until the trials are decided, and shares the time budget equally among them.

The test is sequential: a trial is judged at planned looks, and gets no more rounds once it has a
verdict. When the budget is spent, overtime begins, in which only what may be slower goes on.
"""

import math
from collections.abc import Callable, Sequence
from typing import Protocol

from permbench.analysis.verdict import is_gross
from permbench.errors import tell
from permbench.gate.trial import LOOKS, Trial
from permbench.text import duration_text

# Overtime takes a trial up to this many rounds. That is eight in each layout, so the interquartile
# mean can drop two outliers at each end.
OVERTIME_ROUNDS = 32
_LEAST_OVERTIME_S = 10
_FIRST_ROUND_S = 2  # the first rounds may take this long, however small the budget
# A suspect gets this many shares of the time, since an alarm needs more evidence.
_SUSPECT_SHARES = 8


class Sampler(Protocol):
    """What the referee needs of whatever takes the samples."""

    def costs_s(self, trials: Sequence[Trial]) -> list[float]:
        """Returns by how much each trial lengthens a round of them all."""

    def take(self, rounds: dict[Trial, int], is_cut_short: Callable[[], bool]) -> None:
        """Gives each trial that many rounds, unless it fails or the rounds are cut short."""

    def budget_s(self, prepared_s: float, first_look_s: float) -> float:
        """Returns the default budget, from the times of the preparations and of the first look."""


class Referee:
    """Chooses the trials that get the next rounds, and judges them afterwards."""

    def __init__(
        self,
        trials: list[Trial],
        sampler: Sampler,
        spent_s: Callable[[], float],
        budget_s: float | None,
    ) -> None:
        """`spent_s` reads how much of the budget has gone. Without a budget, every trial gets its
        first look, and the time that this takes sets one."""
        self._trials, self._sampler, self.spent_s = trials, sampler, spent_s
        self._chosen_s, self._prepared_s = budget_s, spent_s()
        # The trials that need more rounds, each with the time that it has had.
        self.pending = dict.fromkeys(trials, 0.0)
        first_look_s = LOOKS[0] * math.fsum(sampler.costs_s(trials))
        self.budget_s = budget_s or sampler.budget_s(self._prepared_s, first_look_s)
        self._is_overtime = False

    @property
    def _left_s(self) -> float:
        """A slowdown can itself use up the budget, and that is what overtime is for."""
        overtime_s = max(_LEAST_OVERTIME_S, self.budget_s / 10) * self._is_overtime
        return self.budget_s + overtime_s - self.spent_s()

    def _judge(self, trial: Trial) -> None:
        """Takes a look at a trial, and stops it if it needs or may have no more rounds."""
        trial.look(len(self._trials))
        may_go_on = not self._is_overtime or (trial.is_urgent and trial.rounds < OVERTIME_ROUNDS)
        if not (trial.is_open and may_go_on and trial.rounds < LOOKS[-1]):
            del self.pending[trial]

    def _take(self, trials: list[Trial], is_cut_short: Callable[[], bool]) -> None:
        """Takes each trial to its next look. Each look is a chance of a false alarm, so a trial
        that has been kept from it is not judged."""
        rounds = {trial: trial.rounds_wanted for trial in trials}
        for trial, cost_s in zip(trials, self._sampler.costs_s(trials), strict=True):
            self.pending[trial] += rounds[trial] * cost_s
        self._sampler.take(rounds, is_cut_short)
        for trial in list(self.pending):
            if trial.has_failed or (trial in rounds and trial.is_at_look):
                self._judge(trial)

    def _next(self) -> list[Trial]:
        """Returns the trials that will have had the least time after their next look, within a
        factor of two. It leaves out those of which not even one round would fit."""
        shares_s, trials = {}, list(self.pending)
        for trial, cost_s in zip(trials, self._sampler.costs_s(trials), strict=True):
            if cost_s < self._left_s:
                share_s = self.pending[trial] + trial.rounds_wanted * cost_s
                shares_s[trial] = share_s / (_SUSPECT_SHARES if trial.is_suspect else 1)
        least_s = min(shares_s.values(), default=0)
        return [trial for trial, share_s in shares_s.items() if share_s <= 2 * least_s]

    def _take_first_looks(self) -> None:
        limit_s = max(self._chosen_s or math.inf, self._prepared_s + _FIRST_ROUND_S)
        for trial in self._trials:
            if trial.rounds >= LOOKS[0]:  # it had them during the preparations
                self._judge(trial)
        if fresh := [trial for trial in self.pending if trial.rounds < LOOKS[0]]:
            self._take(fresh, lambda: self.spent_s() >= limit_s)
        if self._chosen_s is None:
            first_look_s = self.spent_s() - self._prepared_s
            self.budget_s = self._sampler.budget_s(self._prepared_s, first_look_s)
            if self.pending:
                tell(
                    f"checking for up to {duration_text(self._left_s)} more; --budget changes that"
                )

    def _use_up_time(self) -> None:
        while trials := self._next():
            self._take(trials, lambda: self._left_s <= 0)

    def decide(self) -> None:
        """Runs the rounds, and leaves each trial's result in its `found`."""
        if self._trials:
            self._take_first_looks()
        self._use_up_time()
        self._is_overtime = True
        # This unplanned look uses the share of the error rate of a later planned one.
        for trial in list(self.pending):
            self._judge(trial)
        self._use_up_time()
        # Even past the overtime, a gross change gets the rounds for its first look.
        if gross := [t for t in self.pending if is_gross(t.ratio) and t.rounds < LOOKS[0]]:
            self._take(gross, lambda: False)
        for trial in self.pending:
            trial.look(len(self._trials))

    def needed_s(self) -> float:
        """Returns about the budget that would decide the trials that are still open."""
        trials = [trial for trial in self._trials if trial.is_open]
        costs_s = zip(trials, self._sampler.costs_s(trials), strict=True)
        return self.spent_s() + math.fsum(
            trial.rounds_lacking * cost_s for trial, cost_s in costs_s
        )
