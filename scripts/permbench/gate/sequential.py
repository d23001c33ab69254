"""Decides trials in as few rounds as the error rate allows, and shares the budget among them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from permbench.analysis.verdict import is_gross, is_within
from permbench.errors import tell
from permbench.gate.trial import LOOKS, Trial
from permbench.gate.verdicts import NOT_REACHED
from permbench.measure.scheduler import Group, Scheduler
from permbench.text import duration_text

LONGEST_BUDGET_S = 600
OVERTIME_ROUNDS = 32  # enough for each layout to shed two outliers
# Rounds of the whole suite: the first number finds a slowdown, and the second also clears most of
# the other benchmarks. A suite gets the second only as far as that takes two minutes.
_FEWEST_ROUNDS, _AMPLE_ROUNDS, _AMPLE_S = 8, 48, 120
_FIRST_ROUND_S = 2  # is granted whatever the budget
_URGENT_ROUND_S = 1


@dataclass
class Budget:
    """The seconds to measure for. Unless the user chose them, the first round decides."""

    chosen_s: float | None
    least_s: float = 0
    least_overtime_s: float = 10
    needed_s: float = 0  # for the suite, as far as the first round shows

    @property
    def seconds(self) -> float:
        if self.chosen_s is not None:
            return self.chosen_s
        if not self.needed_s:
            return LONGEST_BUDGET_S
        return min(max(self.needed_s, self.least_s), LONGEST_BUDGET_S)

    @property
    def overtime_s(self) -> float:
        """A slowdown can itself use up the budget, so what looks slower gets this much more."""
        return max(self.least_overtime_s, self.seconds / 10)


class Referee:
    """Rounds of all open trials alternate with rounds of the few whose alarm is being confirmed,
    and the two kinds get equal time."""

    def __init__(
        self, trials: list[Trial], scheduler: Scheduler, budget: Budget, spent_s: float = 0
    ) -> None:
        """`spent_s` of the budget have gone into preparing the trials."""
        self._trials, self._scheduler, self.budget = trials, scheduler, budget
        self.pending = dict.fromkeys(trials)
        self._last: dict[Trial, int] = {}  # the last round's trials, and their rounds before it
        self._start, self._prepared_s = scheduler.worked_s() - spent_s, spent_s
        self._urgent_s, self._urgent_since = 0.0, math.inf
        self._is_overtime = False

    @property
    def spent_s(self) -> float:
        return self._scheduler.worked_s() - self._start

    def _judge(self, trial: Trial) -> None:
        trial.look(len(self._trials))
        trial.review()
        is_suspect = trial.looks_slower if self._is_overtime else trial.looks_changed
        if trial.is_open and trial.is_screening and is_suspect:
            trial.confirm()
        elif (
            trial.is_open and len(trial.suspicions) == 1 and is_within(trial.ratio, trial.threshold)
        ):
            trial.screen_again()
        may_go_on = not self._is_overtime or (trial.looks_slower and trial.rounds < OVERTIME_ROUNDS)
        if not (trial.is_open and may_go_on and trial.rounds < LOOKS[-1]):
            del self.pending[trial]

    def _follow_suite(self) -> None:
        reached = sum(trial.rounds > 0 or trial.has_failed for trial in self._trials)
        whole_round_s = (self.spent_s - self._prepared_s) * len(self._trials) / max(reached, 1)
        ample_s = min(_AMPLE_ROUNDS * whole_round_s, _AMPLE_S)
        self.budget.needed_s = max(_FEWEST_ROUNDS * whole_round_s, ample_s, 1)
        if self.budget.chosen_s is None:
            tell(f"checking for up to {duration_text(self.budget.seconds)}; --budget changes that")

    def _is_urgent(self, trial: Trial) -> bool:
        is_alarm = trial.is_confirming and trial.looks_slower and trial.rounds < OVERTIME_ROUNDS
        return self._is_overtime or is_alarm

    def _urgent(self) -> list[Trial]:
        """The most suspect first, and as many as fit a short round."""
        suspects = filter(self._is_urgent, self.pending)
        chosen, cost_s = list[Trial](), 0.0
        for trial in sorted(suspects, key=lambda trial: -trial.suspicion):
            cost_s += sum(side.cost_s for side in trial.sides)
            if cost_s <= _URGENT_ROUND_S or not chosen:
                chosen.append(trial)
        return chosen

    def _next_round(self) -> list[Trial]:
        self._urgent_s += max(self.spent_s - self._urgent_since, 0)
        urgent, self._urgent_since = self._urgent(), math.inf
        if self._is_overtime:
            is_over = self.spent_s > self.budget.seconds + self.budget.overtime_s
            return [t for t in urgent if not is_over or (is_gross(t.ratio) and t.rounds < LOOKS[0])]
        usual = [trial for trial in self.pending if not self._is_urgent(trial)]
        if urgent and (2 * self._urgent_s <= self.spent_s or not usual):
            self._urgent_since = self.spent_s
            return urgent
        return usual

    def _due(self, done: int, _: bool) -> Sequence[Group]:
        if done == 1:
            self._follow_suite()
        for trial, before in self._last.items():
            if trial.found.note == NOT_REACHED:
                trial.look(len(self._trials))
            trial.review()
            has_look = trial.rounds > before and (trial.rounds in LOOKS or len(trial.sides) == 1)
            if has_look or trial.has_failed:
                self._judge(trial)
        if done and not self._is_overtime and self.spent_s >= self.budget.seconds:
            self._is_overtime = True  # this look takes the place of a later planned one
            for trial in list(self.pending):
                self._judge(trial)
        self._last = {trial: trial.rounds for trial in self._next_round()}
        return [trial.sides for trial in self._last]

    def _is_cut_short(self) -> bool:
        return not self._is_overtime and self.spent_s >= max(
            self.budget.seconds, self._prepared_s + _FIRST_ROUND_S
        )

    def decide(self) -> None:
        """Sets what each trial found."""
        self._scheduler.run(self._due, math.inf, self._is_cut_short)
        for trial in self.pending:
            trial.look(len(self._trials))
        for trial in self._trials:
            if self._is_overtime and trial.is_open and trial.found.note != NOT_REACHED:
                trial.found.note += "; out of time, so raise --budget"
