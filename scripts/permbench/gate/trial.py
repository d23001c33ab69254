"""The comparison of one benchmark on two sides, and what its samples so far say."""

import functools
import math
from dataclasses import dataclass, field, replace

from permbench.analysis.statistics import Estimate, Rounds
from permbench.analysis.verdict import FASTER, SLOWER, UNDECIDED, is_gross, verdict_of
from permbench.gate.verdicts import ADDED, NOT_REACHED, Comparison, are_apart, failure, interval
from permbench.measure.scheduler import Benchmark
from permbench.results.model import LAYOUTS

# The rounds after which a trial is judged.
LOOKS = sorted({LAYOUTS * start * 2**doubling for start in (1, 3) for doubling in range(9)})
_SUSPECT_RATE = 0.01  # of needless confirmations, at each look


@dataclass(eq=False)
class Trial:
    name: str
    sides: tuple[Benchmark, ...]  # old and new, or only the new one of an added benchmark
    threshold: float
    labels: tuple[str, str]
    part: str = ""  # of a run that the main trial does not see; only a slowdown matters there
    fewest_apart: int = 1  # the rounds that a verdict needs which rests on its size alone
    is_screening: bool = False  # its samples can clear the benchmark, but a change needs `confirm`
    suspicions: list[float] = field(default_factory=list)  # the ratios that led to `confirm`
    found: Comparison = field(init=False)
    _loose: Estimate | None = None  # the ratio, with an interval that shares its risk with no other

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
        ratio = self.found.ratio
        is_cleared = self.part and ratio and ratio.level and ratio.high <= 1 + self.threshold
        return self.found.verdict == UNDECIDED and not is_cleared and not self.has_failed

    @property
    def ratio(self) -> float:
        return self.found.ratio.value if self.found.ratio else 1

    @property
    def looks_slower(self) -> bool:
        return self.ratio > 1 + self.threshold

    @property
    def looks_changed(self) -> bool:
        loose = self._loose
        return bool(loose and verdict_of(loose, self.threshold, apart=True) in (SLOWER, FASTER))

    @property
    def is_confirming(self) -> bool:
        return bool(self.suspicions) and not self.is_screening

    @property
    def suspicion(self) -> float:
        """The least ratio that is likely. A noisy benchmark thus waits for the clear ones."""
        return self._loose.low if self._loose else 1

    def confirm(self) -> None:
        """Goes on with fresh samples, which had no part in choosing this benchmark."""
        self.is_screening = False
        self.suspicions.append(self.ratio)
        self.found = replace(self.found, note="short samples suggest a change")

    def screen_again(self) -> None:
        """Goes back to the cheaper samples, after a confirmation that found nothing so far."""
        self.is_screening = True

    def review(self) -> None:
        """Is called after each round, and may set the samples so far aside."""

    def look(self, rows: int) -> None:
        """Both sides met the same load and feel it alike, so every round counts. `rows` is the
        number of trials that share the chance of a false alarm."""
        measured = [side.measurement for side in self.sides]
        if self.has_failed:
            errors = [(each.error, each.skipped) for each in measured]
            self.found = failure(
                self.name, dict(zip(self.labels[-len(errors) :], errors, strict=True))
            )
        elif self.rounds and len(measured) == 1:
            self.found = Comparison(self.name, ADDED, new_s=measured[0].samples_s[0])
        elif self.rounds:
            old, new = (Rounds.of(each.samples_s, each.layouts) for each in measured)
            paired = new.over(old).mean()
            # The two times lie around their common level, as far apart as the pairs say.
            level = (old.mean().value + new.mean().value) / 2
            old_s, new_s = (math.exp(level + side * paired.value / 2) for side in (-1, 1))
            note = f"{self.rounds} {'long ' * self.is_confirming}round{'s' * (self.rounds != 1)}"
            self.found = Comparison(self.name, UNDECIDED, old_s, new_s, note=note)
            at = functools.cache(paired.estimate)
            apart = self.rounds >= self.fewest_apart and are_apart(*(m.samples_s for m in measured))
            self._loose = at(_SUSPECT_RATE)
            ratio = interval(at, self.threshold, rows, len(LOOKS))
            self.found.judge(ratio, self.threshold, apart=apart)
            if self.is_screening and self.found.verdict in (SLOWER, FASTER):
                self.found.verdict = UNDECIDED
            if self.found.verdict == UNDECIDED and is_gross(ratio.high / ratio.value):
                self.found.ratio = Estimate.point(ratio.value)  # a few rounds give limits like 1e80
