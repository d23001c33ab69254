"""The three rules for an interval: of one figure, of a paired ratio, and of an unpaired ratio.

All are Student's, on the interquartile mean of logarithms, which is a trimmed mean. See R. Wilcox,
"Introduction to Robust Estimation and Hypothesis Testing", chapters 4 and 5.
"""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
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
    def alone(value: float) -> "Estimate":
        """A value with no interval."""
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
            return Estimate.alone(math.exp(self.value))
        margin = float(special.stdtrit(self.freedom, 1 - alpha / 2)) * math.sqrt(self.variance)
        margin = min(margin, 200)  # keeps a useless interval finite, as JSON needs
        low, high = math.exp(self.value - margin), math.exp(self.value + margin)
        return Estimate(math.exp(self.value), low, high, 1 - alpha)


def _trimmed(groups: Iterable[Sequence[float]], share: float = _TRIMMED) -> Mean:
    """The mean of their trimmed means. Its variance is from the winsorized samples, pooled."""
    means, counts, squares = [], [], 0.0
    for logs in groups:
        ordered, cut = np.sort(logs), int(share * len(logs))
        kept = ordered[cut : len(logs) - cut]
        means.append(float(kept.mean()))
        counts.append(len(kept))
        squares += len(logs) * float(ordered.clip(kept[0], kept[-1]).var())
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

    def over(self, bottom: "Rounds") -> "Rounds":
        """The paired ratios of the rounds that count for both. Drift cancels in them."""
        logs = {at: log - bottom.logs[at] for at, log in self.logs.items() if at in bottom.logs}
        return Rounds(logs, self.layouts)


def figure(rounds: Rounds) -> Estimate:
    """Tukey and McLaughlin's interval. Zero, if the clock gave nothing else."""
    return rounds.mean().estimate() if rounds.logs else Estimate.alone(0)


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
