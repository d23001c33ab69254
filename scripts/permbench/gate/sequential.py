"""Decides pairs of benchmarks in as few rounds as the error rate allows."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from permbench.analysis import statistics
from permbench.analysis.statistics import Estimate, Rounds
from permbench.analysis.verdict import UNDECIDED, is_gross
from permbench.gate.verdicts import BROKEN, Comparison, are_apart, interval
from permbench.measure.scheduler import Benchmark, Group, Scheduler
from permbench.results.model import LAYOUTS

NOT_REACHED = "not reached"
SIDES = ("base", "working tree")
# The rounds after which the open trials are judged.
LOOKS = tuple(LAYOUTS * 2**doubling for doubling in range(10))
OVERTIME_ROUNDS = LOOKS[3]  # enough for each layout to shed two outliers


def failure(name: str, side: int, error: str, labels: Sequence[str] = SIDES) -> Comparison:
    note = " ".join(f"{labels[side]}: {error}".split())
    return Comparison(name, BROKEN, note=note, broken_now=side == 1)


@dataclass(eq=False)
class Trial:
    name: str
    sides: tuple[Benchmark, Benchmark]  # old and new
    threshold: float
    part: str = ""  # of a run that the main trial does not see; only a slowdown matters there
    labels: Sequence[str] = SIDES
    fewest_apart: int = 1  # the rounds that a verdict needs which rests on its size alone
    found: Comparison = field(init=False)

    @property
    def rounds(self) -> int:
        return len(self.sides[1].measurement.samples_s)

    @property
    def has_failed(self) -> bool:
        return any(each.measurement.error is not None for each in self.sides)

    @property
    def is_open(self) -> bool:
        ratio = self.found.ratio
        is_cleared = self.part and ratio and ratio.level and ratio.high <= 1 + self.threshold
        return self.found.verdict == UNDECIDED and not is_cleared and not self.has_failed

    @property
    def looks_slower(self) -> bool:
        return self.found.ratio is not None and self.found.ratio.value > 1 + self.threshold

    def look(self, rows: int) -> None:
        """Both sides met the same load and feel it alike, so every round counts. A fault on both
        sides is the new one's."""
        measured = [each.measurement for each in self.sides]
        stopped = [side for side in (1, 0) if measured[side].error is not None]
        for side in sorted(stopped, key=lambda side: measured[side].skipped):
            self.found = failure(self.name, side, measured[side].error or "", self.labels)
            if measured[side].skipped:
                self.found.verdict, self.found.broken_now = UNDECIDED, False
            return
        if not self.rounds:
            self.found = Comparison(self.name, UNDECIDED, note=NOT_REACHED)
            return
        old, new = (Rounds.of(each.samples_s, each.layouts) for each in measured)
        old_s, new_s = (statistics.figure(each).value for each in (old, new))
        note = f"{len(new.logs)} round{'s' * (len(new.logs) != 1)}"
        self.found = Comparison(self.name, UNDECIDED, old_s, new_s, note=note)
        at = functools.partial(statistics.paired_ratio, new, old)
        apart = self.rounds >= self.fewest_apart and are_apart(
            *(each.samples_s for each in measured)
        )
        self.found.judge(
            interval(at, self.threshold, rows, len(LOOKS)), self.threshold, apart=apart
        )
        ratio = self.found.ratio
        if ratio and self.found.verdict == UNDECIDED and is_gross(ratio.high / ratio.value):
            self.found.ratio = Estimate.alone(ratio.value)  # a few rounds give limits like 1e80


def decide(
    trials: list[Trial],
    scheduler: Scheduler,
    budget_s: float,
    share: Callable[[list[Trial]], list[Trial]] = list,
) -> None:
    """Sets what each trial found. A slowdown can itself use up the budget, so what looks slower by
    then still gets the first few looks. `share` picks a round's trials from the open ones; if it
    picks none, that is the end. Sides with several layouts must be in every round."""
    pending, last, overtime = dict.fromkeys(trials), list[Trial](), False

    def look_at(looked: list[Trial], *, is_final: bool = False) -> None:
        for trial in looked:
            trial.look(len(trials))
            may_go_on = not overtime or (trial.rounds < OVERTIME_ROUNDS and trial.looks_slower)
            if is_final or not (trial.is_open and may_go_on and trial.rounds < LOOKS[-1]):
                del pending[trial]
                trial.found.note += "; out of time, so raise --budget" * (
                    overtime and trial.is_open
                )

    def due(done: int, out_of_time: bool) -> Sequence[Group]:
        nonlocal overtime, last
        # A look forced by the budget takes the place of a later planned one.
        forced = out_of_time and done > 0 and not overtime
        overtime |= forced
        look_at([*pending] if forced else [e for e in last if e.rounds in LOOKS or e.has_failed])
        if not (last := share([*pending])):
            look_at([*pending], is_final=True)
        return [trial.sides for trial in last]

    scheduler.run(due, budget_s)
