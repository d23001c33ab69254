"""Runs rounds until the trials are decided, and shares the time budget among them.

The test is sequential: a trial is judged at planned looks, and gets no more rounds once it has a
verdict. When the budget is spent, overtime begins, in which only what looks slower goes on.
"""

import math
from dataclasses import dataclass

from permbench.analysis.verdict import is_gross, is_within
from permbench.errors import tell
from permbench.gate.trial import LOOKS, Trial
from permbench.gate.verdicts import NOT_REACHED
from permbench.measure.scheduler import Batch, Scheduler
from permbench.text import duration_text

LONGEST_BUDGET_S = 600
# Overtime takes a trial up to this many rounds. That is eight in each layout, so the interquartile
# mean can drop two outliers at each end.
OVERTIME_ROUNDS = 32
# The automatic budget, in rounds of the whole suite. The fewest are meant to find a slowdown, and
# the ample number also to clear most other benchmarks. A suite gets more than the fewest only as
# far as they fit in _AMPLE_S.
_FEWEST_ROUNDS, _AMPLE_ROUNDS, _AMPLE_S = 8, 48, 120
_FIRST_ROUND_S = 2  # the first round may take this long, however small the budget
_URGENT_ROUND_S = 1  # the length that a round of urgent trials aims to stay under


@dataclass
class Budget:
    """How many seconds to measure for. Unless the user chose that, the first round sets it."""

    chosen_s: float | None
    least_s: float = 0  # applies only if the user chose nothing, and may exceed the longest
    least_overtime_s: float = 10
    needed_s: float = 0  # what the suite needs, judging by the first round; 0 until then

    @property
    def seconds(self) -> float:
        if self.chosen_s is not None:
            return self.chosen_s
        return max(min(self.needed_s or math.inf, LONGEST_BUDGET_S), self.least_s)

    @property
    def overtime_s(self) -> float:
        """The extra time for what looks slower, since a slowdown can itself use up the budget."""
        return max(self.least_overtime_s, self.seconds / 10)


class Referee:
    """Chooses the trials of each round, and judges them between rounds.

    A trial is urgent while a suspected slowdown is being confirmed. Urgent trials get short rounds
    of their own, for up to half of the time, so that they need not wait for a large suite.
    """

    def __init__(
        self, trials: list[Trial], scheduler: Scheduler, budget: Budget, spent_s: float = 0
    ) -> None:
        """`spent_s` is how much of the budget has already gone into preparing the trials."""
        self._trials, self._scheduler, self.budget = trials, scheduler, budget
        self.pending = dict.fromkeys(trials)  # an ordered set of those that need more rounds
        # The trials of the latest round, each with the number of rounds that it had before.
        self._rounds_before: dict[Trial, int] = {}
        self._start, self._prepared_s = scheduler.worked_s() - spent_s, spent_s
        # The time spent on urgent rounds, and the start of the current one (infinite if none).
        self._urgent_s, self._urgent_since = 0.0, math.inf
        self._is_overtime = False

    @property
    def spent_s(self) -> float:
        return self._scheduler.worked_s() - self._start

    def _judge(self, trial: Trial) -> None:
        """Takes a look at a trial, moves it between screening and confirming, and stops it if it
        needs or may have no more rounds."""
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

    def _estimate_budget(self) -> None:
        """Sets the budget that the suite needs from the length of the first rounds, scaled up if
        they did not reach every trial."""
        reached = sum(max(trial.rounds, trial.has_failed) for trial in self._trials)
        whole_round_s = (self.spent_s - self._prepared_s) * len(self._trials) / max(reached, 1)
        ample_s = min(_AMPLE_ROUNDS * whole_round_s, _AMPLE_S)
        self.budget.needed_s = max(_FEWEST_ROUNDS * whole_round_s, ample_s, 1)
        if self.budget.chosen_s is None:
            tell(f"checking for up to {duration_text(self.budget.seconds)}; --budget changes that")

    def _is_urgent(self, trial: Trial) -> bool:
        is_alarm = trial.is_confirming and trial.looks_slower and trial.rounds < OVERTIME_ROUNDS
        return self._is_overtime or is_alarm

    def _urgent(self) -> list[Trial]:
        """Returns the urgent trials that fit a short round, most suspect first. The first is taken
        even if it does not fit."""
        suspects = filter(self._is_urgent, self.pending)
        chosen, cost_s = list[Trial](), 0.0
        for trial in sorted(suspects, key=lambda trial: -trial.suspicion):
            cost_s += sum(side.cost_s for side in trial.sides)
            if cost_s <= _URGENT_ROUND_S or not chosen:
                chosen.append(trial)
        return chosen

    def _next_round(self) -> list[Trial]:
        """Returns the trials for the next round, or none when the measuring is over."""
        self._urgent_s += max(self.spent_s - self._urgent_since, 0)
        urgent, self._urgent_since = self._urgent(), math.inf
        if self._is_overtime:
            is_over = self.spent_s > self.budget.seconds + self.budget.overtime_s
            # Even past the overtime, a gross change gets the rounds for its first look.
            return [
                trial
                for trial in urgent
                if not is_over or (is_gross(trial.ratio) and trial.rounds < LOOKS[0])
            ]
        usual = [trial for trial in self.pending if not self._is_urgent(trial)]
        if urgent and (2 * self._urgent_s <= self.spent_s or not usual):
            self._urgent_since = self.spent_s
            return urgent
        return usual

    def _due(self, rounds_done: int, _: bool) -> Batch:
        """Judges the rounds that have just ended, and gives the scheduler the next."""
        if rounds_done and not self.budget.needed_s:
            self._estimate_budget()
        for trial, earlier_rounds in self._rounds_before.items():
            if trial.found.note == NOT_REACHED:
                trial.look(len(self._trials))
            trial.review()
            # Each look is a chance of a false alarm, so a trial is judged only at the planned ones.
            # An added benchmark has nothing to be compared with, and needs just one round.
            has_look = trial.rounds in LOOKS or len(trial.sides) == 1
            if (has_look and trial.rounds > earlier_rounds) or trial.has_failed:
                self._judge(trial)
        if rounds_done and not self._is_overtime and self.spent_s >= self.budget.seconds:
            # This unplanned look uses the share of the error rate of a later planned one.
            self._is_overtime = True
            for trial in list(self.pending):
                self._judge(trial)
        self._rounds_before = {trial: trial.rounds for trial in self._next_round()}
        at_once = self._scheduler.rounds_at_once(trial.sides[-1] for trial in self._rounds_before)
        rounds = (
            [trial.sides for trial in self._rounds_before if ahead < trial.rounds_to_next_look]
            for ahead in range(at_once)
        )
        return list(filter(None, rounds))

    def _is_cut_short(self) -> bool:
        """Whether the budget has run out, so that the current round must end early."""
        return not self._is_overtime and self.spent_s >= max(
            self.budget.seconds, self._prepared_s + _FIRST_ROUND_S
        )

    def decide(self) -> None:
        """Runs the rounds, and leaves each trial's result in its `found`."""
        self._scheduler.run(self._due, math.inf, self._is_cut_short)
        for trial in self.pending:
            trial.look(len(self._trials))
        for trial in self._trials:
            if self._is_overtime and trial.is_open and trial.found.note != NOT_REACHED:
                trial.found.note += "; out of time, so raise --budget"
