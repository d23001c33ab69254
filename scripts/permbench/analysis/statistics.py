"""The rules for an interval: of one figure, of a paired ratio, and of an unpaired ratio.

All are Student's, on the interquartile mean of logarithms, which is a trimmed mean. See R. Wilcox,
"Introduction to Robust Estimation and Hypothesis Testing", chapters 4 and 5.
"""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from permbench.results.model import Spread

WANTED_LEVEL = 0.95
_ALPHA = 0.05
_TRIMMED = 0.25  # at each end
FEWEST_UNPAIRED = 3  # two samples that happen to agree say next to nothing of their scatter


@dataclass(frozen=True)
class Estimate:
    """The truth lies in low..high with probability `level`."""

    value: float
    low: float
    high: float
    level: float

    @staticmethod
    def point(value: float) -> "Estimate":
        """A point estimate: a value with no interval."""
        return Estimate(value, value, value, 0)

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.low * factor, self.high * factor, self.level)

    def inverse(self) -> "Estimate":
        return Estimate(1 / self.value, 1 / self.high, 1 / self.low, self.level)


@dataclass(frozen=True)
class Mean:
    """Of logarithms. With no degree of freedom, its variance is not known."""

    value: float
    variance: float = 0
    freedom: float = 0

    @staticmethod
    def of_spread(spread: Spread) -> "Mean":
        """A mean's relative error stands for the error of its logarithm."""
        variance = (spread.deviation_s / spread.mean_s) ** 2 / spread.repetitions
        return Mean(math.log(spread.mean_s), variance, spread.repetitions - 1)

    def estimate(self, alpha: float = _ALPHA) -> Estimate:
        if not self.freedom:
            return Estimate.point(math.exp(self.value))
        margin = float(special.stdtrit(self.freedom, 1 - alpha / 2)) * math.sqrt(self.variance)
        margin = min(margin, 200)  # keeps a useless interval finite, as JSON needs
        low, high = math.exp(self.value - margin), math.exp(self.value + margin)
        return Estimate(math.exp(self.value), low, high, 1 - alpha)


def _winsorized(logs: Sequence[float], share: float) -> tuple[NDArray[np.float64], float, int]:
    """The values with that share at each end moved in to the rest; the rest's mean; its size."""
    cut = int(share * len(logs))
    kept = np.sort(logs)[cut : len(logs) - cut]
    return np.clip(logs, kept[0], kept[-1]), float(kept.mean()), len(kept)


def _trimmed(groups: Iterable[Sequence[float]], share: float = _TRIMMED) -> Mean:
    """The mean of their trimmed means. Its variance is from the winsorized samples, pooled."""
    means, counts, squares = [], [], 0.0
    for logs in groups:
        winsorized, mean, count = _winsorized(logs, share)
        means.append(mean)
        counts.append(count)
        squares += len(logs) * float(winsorized.var())
    freedom = sum(counts) - len(counts)
    variance = squares / max(freedom, 1) * sum(1 / count for count in counts) / len(counts) ** 2
    return Mean(statistics.fmean(means), variance, freedom)


@dataclass(frozen=True)
class Rounds:
    """The logarithm of a value for each round that counts. Round i was in layout i % layouts."""

    logs: dict[int, float]
    layouts: int = 1

    @staticmethod
    def of(values: Sequence[float], layouts: int = 1) -> "Rounds":
        return Rounds({at: math.log(x) for at, x in enumerate(values) if x > 0}, layouts)

    def by_layout(self) -> dict[int, list[float]]:
        found = defaultdict(list)
        for index, log in self.logs.items():
            found[index % self.layouts].append(log)
        return found

    def mean(self) -> Mean:
        """Each layout has the same weight. With too few rounds to show their own scatter, that of
        the layouts, which includes it, stands in."""
        layouts = self.by_layout().values()
        found = _trimmed(layouts)
        if found.freedom < len(layouts):
            return _trimmed([[_trimmed([logs]).value for logs in layouts]], 0)
        return found

    def errors(self) -> tuple[dict[int, float], int]:
        """What each round adds to the error of `mean`, and the degrees of freedom in that."""
        layouts, found, freedom = self.by_layout(), dict[int, float](), 0
        for layout, logs in layouts.items():
            winsorized, _, count = _winsorized(logs, _TRIMMED)
            scale = len(layouts) * math.sqrt(count * max(count - 1, 1))
            rounds = (index for index in self.logs if index % self.layouts == layout)
            found |= dict(zip(rounds, (winsorized - winsorized.mean()) / scale, strict=True))
            freedom += count - 1
        return found, freedom

    def over(self, bottom: "Rounds") -> "Rounds":
        """The paired ratios of the rounds that count for both. Drift cancels in them."""
        logs = {at: log - bottom.logs[at] for at, log in self.logs.items() if at in bottom.logs}
        return Rounds(logs, self.layouts)


def figure(rounds: Rounds) -> Estimate:
    """Tukey and McLaughlin's interval. Zero, if the clock gave nothing else."""
    return rounds.mean().estimate() if rounds.logs else Estimate.point(0)


def paired_difference(top: Rounds, bottom: Rounds) -> Mean:
    """One figure less the other, where both are from the same rounds and layouts. Drift cancels in
    the variance, as in Yuen's test for dependent groups. Either may lack some of the rounds."""
    (ours, our_freedom), (theirs, their_freedom) = top.errors(), bottom.errors()
    freedom, above, below = min(our_freedom, their_freedom), top.by_layout(), bottom.by_layout()
    if freedom < len(above):  # the scatter of the layouts stands in, as it does for one figure
        means = [_trimmed([above[at]]).value - _trimmed([below[at]]).value for at in above]
        return _trimmed([means], 0)
    variance = math.fsum((ours.get(at, 0) - theirs.get(at, 0)) ** 2 for at in ours | theirs)
    return Mean(top.mean().value - bottom.mean().value, variance, freedom)


def weighted(terms: Sequence[tuple[float, Mean]]) -> Mean:
    """The sum of independent means, each times its weight, with Satterthwaite's freedom."""
    shares = [(weight**2 * each.variance, each.freedom) for weight, each in terms]
    variance, freedom = sum(share for share, _ in shares), min(each for _, each in shares)
    if freedom and variance > 1e-30:  # equal samples leave the formula undefined
        freedom = variance**2 / sum(share**2 / each for share, each in shares)
    return Mean(sum(weight * each.value for weight, each in terms), variance, freedom)


def geometric_mean(logs: Sequence[Mean]) -> Estimate:
    """Of these very benchmarks: the interval is that of their noise, not of their choice."""
    return weighted([(1 / len(logs), each) for each in logs]).estimate()


def unpaired_ratio(top: Mean, bottom: Mean, alpha: float = _ALPHA) -> Estimate:
    """Yuen's interval, which is Welch's where nothing is trimmed."""
    return weighted([(1, top), (-1, bottom)]).estimate(alpha)


def median(samples: Sequence[float]) -> Estimate:
    """Describes raw samples, and decides nothing: the narrowest pair of them that holds the median
    at 95%. Below six samples it is the whole range, with the level that this really has."""
    ordered, count = sorted(samples), len(samples)
    levels = 1 - 2 * special.bdtr(np.arange((count + 1) // 2), count, 0.5)
    cut = max(int(np.count_nonzero(levels >= WANTED_LEVEL)) - 1, 0)
    level = max(round(float(levels[cut]), 12), 0.0)
    return Estimate(statistics.median(ordered), ordered[cut], ordered[-1 - cut], level)
