"""Compares one benchmark on the old and the new side, from the samples taken so far."""

import math
from dataclasses import dataclass, field

from permbench.analysis import statistics
from permbench.analysis.statistics import Rounds
from permbench.analysis.verdict import is_gross, verdict_of
from permbench.gate.verdicts import FALSE_ALARM_RATE, Comparison, are_apart, failure
from permbench.results.model import FASTER, LAYOUTS, SLOWER, UNDECIDED, Measurement

# The numbers of rounds after which a trial is judged: 4, 8, 12, 16, 24, … 3072. They are multiples
# of the layouts, and they are few because all looks share the chance of a false alarm.
LOOKS = sorted({LAYOUTS * start << doubling for start in (1, 3) for doubling in range(9)})


@dataclass(eq=False)
class Trial:
    """A sequential test of whether one benchmark's time differs between two sides."""

    name: str
    sides: tuple[Measurement, ...]  # old and new
    threshold: float
    labels: tuple[str, str]  # what messages call the old and the new side
    found: Comparison = field(init=False)  # the result of the latest look

    def __post_init__(self) -> None:
        self.found = Comparison(self.name, UNDECIDED, note="not reached", is_reached=False)

    @property
    def rounds(self) -> int:
        return len(self.sides[-1].samples_s)

    @property
    def has_failed(self) -> bool:
        return any(side.error is not None for side in self.sides)

    @property
    def is_open(self) -> bool:
        return self.found.verdict == UNDECIDED and not self.has_failed

    @property
    def is_at_look(self) -> bool:
        return self.rounds in LOOKS

    @property
    def rounds_wanted(self) -> int:
        """The rounds to take before the trial is considered again."""
        return next((look - self.rounds for look in LOOKS if look > self.rounds), 1)

    @property
    def rounds_lacking(self) -> float:
        """About how many more rounds would narrow the interval to half of the threshold. That is at
        least as many as it has had."""
        ratio, rounds = self.found.ratio, max(self.rounds, LOOKS[0])
        if not (ratio and ratio.level and self.threshold and self.rounds >= LOOKS[0]):
            return 2 * rounds
        excess = math.log(ratio.high / ratio.value) / (math.log1p(self.threshold) / 2)
        return min(max(excess**2 - 1, 1) * rounds, LOOKS[-1])

    @property
    def ratio(self) -> float:
        """The new time over the old at the latest look, or 1 if there is none yet."""
        return self.found.ratio.value if self.found.ratio else 1

    @property
    def is_suspect(self) -> bool:
        """Whether only the price of an alarm keeps it from being called slower."""
        ratio = self.found.ratio
        return bool(ratio and verdict_of(ratio, self.threshold) == SLOWER)

    @property
    def is_urgent(self) -> bool:
        """Whether it looks slower, however wide its interval, or might be much slower."""
        looks_slower = self.ratio > 1 + self.threshold
        return bool(self.found.ratio) and (looks_slower or self.found.is_in_doubt)

    def _compared(self, trial_count: int, *, fewest_apart: int = 1, work: float = 1) -> Comparison:
        """The two samples of a round met much the same load, so the test is on their ratio.

        A gross change needs no interval from `fewest_apart` rounds on. `work` is how many times as
        much the new side does in a sample.
        """
        old, new = (Rounds.of(side.samples_s, side.layouts) for side in self.sides)
        paired = statistics.paired(new, old)
        # The two times shown are placed around their common level so that their ratio is the
        # paired one. The two separate means would not quite agree with it.
        level = (old.mean().value + new.mean().value) / 2
        old_s, new_s = (math.exp(level + sign * paired.value / 2) for sign in (-1, 1))
        waits = self.sides[-1].waits
        note = f"{self.rounds} round{'s' * (self.rounds != 1)}" + " by the wall clock" * waits
        found = Comparison(self.name, UNDECIDED, old_s, new_s, note=note)
        found.clock = "wall" if waits else "cpu"
        old_samples, new_samples = (side.samples_s for side in self.sides)
        apart = are_apart([work * seconds for seconds in old_samples], new_samples)
        usual, corrected = (
            paired.estimate(FALSE_ALARM_RATE / chances).times(1 / work)
            for chances in (1, trial_count * len(LOOKS))
        )
        # A few like outliers in one layout would pass for a steady effect of that layout, and a
        # single huge one for a gross change.
        middle = math.exp(new.over(old).middle_layout()) / work
        apart = apart and self.rounds >= fewest_apart and is_gross(middle)
        found.judge(usual, corrected, self.threshold, apart=apart)
        towards = middle if found.verdict == SLOWER else 1 / middle
        if found.verdict in (SLOWER, FASTER) and towards <= 1 + self.threshold / 2:
            found.verdict, found.note = UNDECIDED, f"only in one layout; {note}"
        return found

    def look(self, trial_count: int) -> None:
        """Judges the samples so far, and stores the result in `found`. `trial_count` is the number
        of trials that share the chance of a false alarm."""
        if self.has_failed:
            self.found = failure(self.name, dict(zip(self.labels, self.sides, strict=True)))
        elif self.rounds:
            self.found = self._compared(trial_count)
