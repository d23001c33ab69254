"""Compares one benchmark on the old and the new side, from the samples taken so far."""

import functools
import math
from dataclasses import dataclass, field, replace

from permbench.analysis.statistics import Estimate, Rounds
from permbench.analysis.verdict import FASTER, SLOWER, UNDECIDED, is_gross, verdict_of
from permbench.gate.verdicts import ADDED, NOT_REACHED, Comparison, are_apart, failure, interval
from permbench.measure.rounds import Benchmark
from permbench.results.model import LAYOUTS

# The numbers of rounds after which a trial is judged: 4, 8, 12, 16, 24, … 3072. They are multiples
# of the layouts, and they are few because all looks share the chance of a false alarm.
LOOKS = sorted({LAYOUTS * start << doubling for start in (1, 3) for doubling in range(9)})
# The error rate, at each look, of the interval that sends a benchmark to be confirmed. An error
# here costs only time, so the rate is not divided among trials and looks.
_SUSPECT_RATE = 0.01


@dataclass(eq=False)
class Trial:
    """A sequential test of whether one benchmark's time differs between two sides.

    A trial may start by screening with cheap samples. Those can show that the benchmark is the
    same, but a change must be confirmed on fresh samples.
    """

    name: str
    sides: tuple[Benchmark, ...]  # old and new, or only the new one of an added benchmark
    threshold: float
    labels: tuple[str, str]  # what messages call the old and the new side
    # The fewest rounds on which a gross change gets a verdict without an interval.
    fewest_apart: int = 1
    is_screening: bool = False
    suspicions: list[float] = field(default_factory=list)  # the ratios that led to `confirm`
    found: Comparison = field(init=False)  # the result of the latest look
    # The ratio with its interval at _SUSPECT_RATE, not corrected for the other trials and looks.
    _uncorrected: Estimate | None = None

    def __post_init__(self) -> None:
        self.found = Comparison(self.name, UNDECIDED, note=NOT_REACHED)

    @property
    def rounds(self) -> int:
        return len(self.sides[-1].measurement.samples_s)

    @property
    def has_failed(self) -> bool:
        return any(side.measurement.error is not None for side in self.sides)

    @property
    def is_open(self) -> bool:
        return self.found.verdict == UNDECIDED and not self.has_failed

    @property
    def rounds_to_next_look(self) -> int:
        return next((look - self.rounds for look in LOOKS if look > self.rounds), 1)

    @property
    def ratio(self) -> float:
        """The new time over the old at the latest look, or 1 if there is none yet."""
        return self.found.ratio.value if self.found.ratio else 1

    @property
    def looks_slower(self) -> bool:
        """Whether the ratio is past the threshold, however wide its interval."""
        return self.ratio > 1 + self.threshold

    @property
    def looks_changed(self) -> bool:
        """Whether the uncorrected interval shows a change. That is a reason to confirm, and is not
        a verdict."""
        ratio = self._uncorrected
        return bool(ratio and verdict_of(ratio, self.threshold, apart=True) in (SLOWER, FASTER))

    @property
    def is_confirming(self) -> bool:
        return bool(self.suspicions) and not self.is_screening

    @property
    def suspicion(self) -> float:
        """The lower end of the ratio's interval, by which urgent trials are ordered. A noisy
        benchmark thus waits behind those that are clearly slower."""
        return self._uncorrected.low if self._uncorrected else 1

    def confirm(self) -> None:
        """Ends the screening. A subclass that screens must now switch to fresh samples: the old
        ones were singled out for looking changed, and so would bias the test."""
        self.is_screening = False
        self.suspicions.append(self.ratio)
        self.found = replace(self.found, note="short samples suggest a change")

    def screen_again(self) -> None:
        """Goes back to the cheaper samples, when the confirmation has so far found no change."""
        self.is_screening = True

    def review(self) -> None:
        """Lets a subclass check the samples after each round, and set them aside if need be."""

    def look(self, trial_count: int) -> None:
        """Judges the samples so far, and stores the result in `found`.

        The two samples of a round took turns, and so met much the same load. So the test is on
        the ratio within each round. `trial_count` is the number of trials that share the chance of
        a false alarm.
        """
        measured = [side.measurement for side in self.sides]
        if self.has_failed:
            errors = [(side.error, side.skipped) for side in measured]
            self.found = failure(
                self.name, dict(zip(self.labels[-len(errors) :], errors, strict=True))
            )
        elif self.rounds and len(measured) == 1:
            self.found = Comparison(self.name, ADDED, new_s=measured[0].samples_s[0])
        elif self.rounds:
            old, new = (Rounds.of(side.samples_s, side.layouts) for side in measured)
            paired = new.over(old).mean()
            # The two times shown are placed around their common level so that their ratio is the
            # paired one. The two separate means would not quite agree with it.
            level = (old.mean().value + new.mean().value) / 2
            old_s, new_s = (math.exp(level + sign * paired.value / 2) for sign in (-1, 1))
            note = f"{self.rounds} {'long ' * self.is_confirming}round{'s' * (self.rounds != 1)}"
            note += " by the wall clock, as it waits" * measured[-1].waits
            self.found = Comparison(self.name, UNDECIDED, old_s, new_s, note=note)
            estimate_at = functools.cache(paired.estimate)
            samples = [side.samples_s for side in measured]
            apart = self.rounds >= self.fewest_apart and are_apart(*samples)
            self._uncorrected = estimate_at(_SUSPECT_RATE)
            ratio = interval(estimate_at, self.threshold, trial_count, len(LOOKS))
            self.found.judge(ratio, self.threshold, apart=apart)
            if self.is_screening and self.found.verdict in (SLOWER, FASTER):
                self.found.verdict = UNDECIDED
            if self.found.verdict == UNDECIDED and is_gross(ratio.high / ratio.value):
                # Hide an interval too wide to be of use: a few rounds can give limits like 1e80.
                self.found.ratio = Estimate.point(ratio.value)
