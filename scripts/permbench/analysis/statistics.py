"""Confidence intervals for one time, for a paired ratio and for an unpaired ratio.

Noise tends to scale a time, so the work is done on logarithms, where a ratio is a difference.
A run's times are plain means. Where an outlier could decide a verdict, the average is the
interquartile mean instead: the mean of the middle half. The intervals are Student's t, adapted to
such a trimmed mean. They assume independent rounds, so their level is approximate, and they do not
cover drift between runs.

See R. Wilcox, "Introduction to Robust Estimation and Hypothesis Testing", chapters 4 and 5.
"""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from permbench.results.common import Spread

WANTED_LEVEL = 0.95
_ALPHA = 0.05  # the share of intervals that may miss the true value
_TRIMMED = 0.25  # the share of the samples that is left out at each end
# The fewest samples to go by, since two that happen to agree say little about their scatter.
FEWEST_UNPAIRED = 3


@dataclass(frozen=True)
class Estimate:
    """A measured value with its confidence interval, `low` to `high`.

    `level` is the share of such intervals that are meant to hold the true value. A level of 0 means
    that there is no interval.
    """

    value: float
    low: float
    high: float
    level: float

    @staticmethod
    def point(value: float) -> "Estimate":
        """A point estimate: a value with no interval."""
        return Estimate(value, value, value, 0)

    def times(self, factor: float) -> "Estimate":
        """Returns the estimate multiplied by a positive constant."""
        return Estimate(self.value * factor, self.low * factor, self.high * factor, self.level)

    def inverse(self) -> "Estimate":
        return Estimate(1 / self.value, 1 / self.high, 1 / self.low, self.level)


@dataclass(frozen=True)
class Mean:
    """A mean of logarithms, with what is needed to put an interval around it.

    `variance` is that of the mean itself, the square of its standard error. `freedom` is the
    degrees of freedom of that variance, and is 0 if the variance is not known.
    """

    value: float
    variance: float = 0
    freedom: float = 0

    @staticmethod
    def of_spread(spread: Spread) -> "Mean":
        """Converts a file's mean and standard deviation, where it has no samples. To first order,
        the relative error of a mean is the error of its logarithm."""
        variance = (spread.deviation_s / spread.mean_s) ** 2 / spread.repetitions
        return Mean(math.log(spread.mean_s), variance, spread.repetitions - 1)

    def estimate(self, alpha: float = _ALPHA) -> Estimate:
        """Undoes the logarithm, and adds Student's two-sided interval at the level 1 - `alpha`."""
        if not self.freedom:
            return Estimate.point(math.exp(self.value))
        margin = float(special.stdtrit(self.freedom, 1 - alpha / 2)) * math.sqrt(self.variance)
        # Even a useless interval must stay finite, because JSON has no infinity.
        margin = min(margin, 200)
        low, high = math.exp(self.value - margin), math.exp(self.value + margin)
        return Estimate(math.exp(self.value), low, high, 1 - alpha)


def _winsorized(logs: Sequence[float], share: float) -> tuple[NDArray[np.float64], float, int]:
    """Trims `share` of the values from each end. Returns the winsorized values, in which each
    trimmed one is replaced by the nearest kept one, and the mean and count of those kept."""
    cut = int(share * len(logs))
    kept = np.sort(logs)[cut : len(logs) - cut]
    return np.clip(logs, kept[0], kept[-1]), float(kept.mean()), len(kept)


def _trimmed(groups: Iterable[Sequence[float]], share: float) -> Mean:
    """Returns the average of the groups' trimmed means.

    The kept values alone would understate the error, so the variance comes from the winsorized
    values. It is pooled within the groups, so that a steady difference between them is not taken
    for noise.
    """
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
    """One benchmark's values as logarithms, keyed by the number of the round.

    Round i ran in the code layout i % `layouts`. `trimmed` is the share of each layout's values
    that the mean leaves out at each end.
    """

    logs: dict[int, float]
    layouts: int = 1
    trimmed: float = _TRIMMED

    @staticmethod
    def of(values: Sequence[float], layouts: int = 1, trimmed: float = _TRIMMED) -> "Rounds":
        """Takes one value for each round, and leaves out zeros, which have no logarithm."""
        logs = {index: math.log(value) for index, value in enumerate(values) if value > 0}
        return Rounds(logs, layouts, trimmed)

    def by_layout(self) -> dict[int, list[float]]:
        groups = defaultdict(list)
        for index, log in self.logs.items():
            groups[index % self.layouts].append(log)
        return groups

    def mean(self) -> Mean:
        """Returns the average of the layouts' means. Each layout has the same weight, however
        many rounds it had, since code can be steadily faster in one of them."""
        layouts = self.by_layout().values()
        mean = _trimmed(layouts, self.trimmed)
        # There are too few rounds to show the scatter within a layout. The scatter between the
        # layouts includes it, so that stands in, and tends to give a wider interval.
        if mean.freedom < len(layouts):
            return _trimmed([[_trimmed([logs], self.trimmed).value for logs in layouts]], 0)
        return mean

    def middle_layout(self) -> float:
        """Returns the median of the layouts' means, as a logarithm."""
        layouts = self.by_layout().values()
        return statistics.median(_trimmed([logs], self.trimmed).value for logs in layouts)

    def over(self, bottom: "Rounds") -> "Rounds":
        """Returns the ratio to `bottom` in each round that both have. A drift in the
        machine's speed that affects both alike cancels in it."""
        logs = {i: log - bottom.logs[i] for i, log in self.logs.items() if i in bottom.logs}
        return Rounds(logs, self.layouts, self.trimmed)


def figure(rounds: Rounds) -> Estimate:
    """Returns the rounds' value with its 95% interval. The value is 0 if the clock gave nothing
    but zeros."""
    return rounds.mean().estimate() if rounds.logs else Estimate.point(0)


def weighted(terms: Sequence[tuple[float, Mean]]) -> Mean:
    """Returns the weighted sum of independent means, given as (weight, mean).

    Their variances may differ, so the degrees of freedom are Satterthwaite's approximation. If any
    variance is not known, neither is that of the sum.
    """
    shares = [(weight**2 * mean.variance, mean.freedom) for weight, mean in terms]
    variance, freedom = sum(share for share, _ in shares), min(degrees for _, degrees in shares)
    if freedom and variance > 1e-30:  # equal samples leave the formula undefined
        freedom = variance**2 / sum(share**2 / degrees for share, degrees in shares)
    return Mean(sum(weight * mean.value for weight, mean in terms), variance, freedom)


def geometric_mean(logs: Sequence[Mean]) -> Estimate:
    """Returns the geometric mean of several benchmarks' ratios, which it takes as independent.

    The interval covers the noise in these benchmarks. It does not say what another choice of
    benchmarks would give.
    """
    return weighted([(1 / len(logs), log) for log in logs]).estimate()


def paired(top: Rounds, bottom: Rounds) -> Mean:
    """Returns the logarithm of the ratio of two figures that shared their rounds."""
    return top.over(bottom).mean()


def unpaired(top: Mean, bottom: Mean) -> Mean:
    """The same for figures that were measured independently. The interval is then Yuen's, which is
    Welch's where nothing is trimmed."""
    return weighted([(1, top), (-1, bottom)])


def median(samples: Sequence[float]) -> Estimate:
    """Returns the median with a distribution-free interval. It describes raw samples, and no
    verdict rests on it.

    The interval is the narrowest symmetric pair of the sorted samples that has a level of at least
    95%. Below six samples there is none, so it is the whole range, with its lower level.
    """
    ordered, count = sorted(samples), len(samples)
    # Each sample falls below the true median with a chance of a half. So the binomial distribution
    # gives the level that is left after cutting 0, 1, 2, … samples from each end.
    levels = 1 - 2 * special.bdtr(np.arange((count + 1) // 2), count, 0.5)
    cut = max(int(np.count_nonzero(levels >= WANTED_LEVEL)) - 1, 0)
    level = max(round(float(levels[cut]), 12), 0.0)
    return Estimate(statistics.median(ordered), ordered[cut], ordered[-1 - cut], level)
