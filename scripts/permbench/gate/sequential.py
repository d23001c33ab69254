"""Decides pairs of benchmarks in as few rounds as the error rate allows."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field

from permbench.analysis import statistics
from permbench.analysis.statistics import Rounds
from permbench.analysis.verdict import UNDECIDED
from permbench.gate.verdicts import BROKEN, Comparison, are_apart, interval
from permbench.measure.scheduler import Benchmark, Group, Scheduler
from permbench.results.model import LAYOUTS

SIDES = ("base", "working tree")
# The rounds after which the open trials are judged.
LOOKS = tuple(LAYOUTS * 2**doubling for doubling in range(10))
OVERTIME_ROUNDS = LOOKS[3]  # enough for each layout to shed two outliers


def failure(name: str, side: int, error: str) -> Comparison:
    note = " ".join(f"{SIDES[side]}: {error}".split())
    return Comparison(name, BROKEN, note=note, broken_now=side == 1)


@dataclass(eq=False)
class Trial:
    name: str
    sides: tuple[Benchmark, Benchmark]  # old and new
    threshold: float
    part: str = ""  # of a run that the main trial does not see; only a slowdown matters there
    found: Comparison = field(init=False)

    @property
    def has_failed(self) -> bool:
        return any(each.measurement.error is not None for each in self.sides)

    @property
    def is_open(self) -> bool:
        ratio = self.found.ratio
        is_cleared = self.part and ratio and ratio.level and ratio.high <= 1 + self.threshold
        return self.found.verdict == UNDECIDED and not is_cleared

    @property
    def looks_slower(self) -> bool:
        return self.found.ratio is not None and self.found.ratio.value > 1 + self.threshold

    def look(self, rows: int) -> None:
        """Both sides met the same load and feel it alike, so every round counts. A fault on both
        sides is the new one's."""
        measured = [each.measurement for each in self.sides]
        for side in (1, 0):
            if (error := measured[side].error) is not None:
                self.found = failure(self.name, side, error)
                return
        old, new = (Rounds.of(each.samples_s, each.layouts) for each in measured)
        old_s, new_s = (statistics.figure(each).value for each in (old, new))
        note = f"{len(new.logs)} round{'s' * (len(new.logs) != 1)}"
        self.found = Comparison(self.name, UNDECIDED, old_s, new_s, note=note)
        at = functools.partial(statistics.paired_ratio, new, old)
        apart = are_apart(*(each.samples_s for each in measured))
        self.found.judge(
            interval(at, self.threshold, rows, len(LOOKS)), self.threshold, apart=apart
        )


def decide(trials: list[Trial], scheduler: Scheduler, budget_s: float) -> None:
    """Sets what each trial found. A slowdown can itself use up the budget, so what looks slower by
    then still gets the first few looks."""
    pending, overtime = list(trials), False

    def due(done: int, out_of_time: bool) -> Sequence[Group]:
        nonlocal overtime
        # A look forced by the budget takes the place of a later planned one.
        forced = out_of_time and done > 0 and not overtime
        overtime |= forced
        for trial in [each for each in pending if forced or done in LOOKS or each.has_failed]:
            trial.look(len(trials))
            may_go_on = not overtime or (done < OVERTIME_ROUNDS and trial.looks_slower)
            if not (trial.is_open and may_go_on and done < LOOKS[-1]):
                pending.remove(trial)
                trial.found.note += "; out of time, so raise --budget" * (
                    overtime and trial.is_open
                )
        return [trial.sides for trial in pending]

    scheduler.run(due, budget_s)
