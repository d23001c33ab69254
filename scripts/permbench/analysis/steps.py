"""Finds the steps in a series of times: the points at which it moves to a new, lasting level."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

# The points that a step needs on each side. A shorter excursion is taken for outliers.
SHORTEST_LEVEL = 3
FALSE_STEP_RATE = 0.01  # the nominal chance of any step in a series that has none
# In standard deviations of the noise: how far a stray point lies from its neighbours, and how large
# a contrast must be to be proposed as a step.
_SPIKE, _WORTH_A_TEST = 4, 2.5

_Logs = NDArray[np.float64]


@dataclass(frozen=True)
class Step:
    index: int  # of the first point at the new level
    ratio: float  # the new level over the old


def noise(logs: _Logs) -> float:
    """Estimates the standard deviation of a point, in a series that may have steps.

    A step changes only one of the differences between neighbours, so it hardly moves their median.
    A difference has √2 times the deviation of a point, and the median size of a normal error is
    0.6745 deviations.
    """
    return float(np.median(np.abs(np.diff(logs)) / np.sqrt(2))) / 0.6745


def _without_spikes(logs: _Logs) -> _Logs:
    """Replaces each stray point by the median of the five points around it, so that it cannot pull
    its level up or down. Unlike a running mean, a running median does not blur a step."""
    windows = np.lib.stride_tricks.sliding_window_view(logs, 5)
    # The ends use the nearest whole window. If the series were mirrored there instead, two stray
    # points could outvote the rest.
    medians = np.pad(np.median(windows, axis=1), 2, mode="edge")
    return np.asarray(np.where(np.abs(logs - medians) > _SPIKE * noise(logs), medians, logs))


def _cuts(logs: _Logs, least_contrast: float) -> list[int]:
    """Proposes steps by binary segmentation, and returns their indexes in order.

    It cuts where the means on the two sides differ most, and then does the same in each part, as
    long as the contrast exceeds `least_contrast`.
    """
    cuts, pending = [], [(0, len(logs))]
    while pending:
        start, end = pending.pop()
        count = end - start
        if count < 2 * SHORTEST_LEVEL:
            continue
        left_counts = np.arange(SHORTEST_LEVEL, count - SHORTEST_LEVEL + 1)
        sums = np.cumsum(logs[start:end] - logs[start:end].mean())[left_counts - 1]
        # For each possible cut, this is the difference of the two means, scaled so that it has the
        # noise of a single point.
        contrast = np.abs(sums) * np.sqrt(count / (left_counts * (count - left_counts)))
        if contrast.max() > least_contrast:
            cut = start + int(left_counts[contrast.argmax()])
            cuts.append(cut)
            pending += [(start, cut), (cut, end)]
    return sorted(cuts)


def find_steps(times_s: list[float], threshold: float) -> list[Step]:
    """Returns the steps that are significant and exceed `threshold`, a fraction of the time.

    It first proposes too many. It then removes the weakest and fits the levels again, until every
    step that is left passes both tests.
    """
    if len(times_s) < 2 * SHORTEST_LEVEL:
        return []
    measured = np.log(times_s)
    logs = _without_spikes(measured)
    cuts = _cuts(logs, max(_WORTH_A_TEST * noise(measured), 1e-9))
    while cuts:
        starts = np.array([0, *cuts])
        counts = np.diff(starts, append=len(logs))
        levels = np.add.reduceat(logs, starts) / counts
        shifts, freedom = np.diff(levels), len(logs) - len(levels)
        deviation = math.sqrt(np.sum((logs - np.repeat(levels, counts)) ** 2) / freedom)
        # The cuts were put where the data differ most, so a plain t test would pass too many. The
        # error rate is therefore divided among all the places for one step or, if there are
        # several, for both ends of a level (Bonferroni).
        places = math.comb(len(logs), min(len(cuts), 2))
        critical_t = -float(special.stdtrit(freedom, FALSE_STEP_RATE / (2 * places)))
        noise_limits = critical_t * deviation * np.sqrt(1 / counts[1:] + 1 / counts[:-1])
        # A margin above 1 means that the shift exceeds both the noise and the threshold.
        margins = np.abs(shifts) / np.maximum(noise_limits, max(math.log1p(threshold), 1e-9))
        if margins.min() > 1:
            return [Step(cut, math.exp(shift)) for cut, shift in zip(cuts, shifts, strict=True)]
        del cuts[int(margins.argmin())]
    return []
