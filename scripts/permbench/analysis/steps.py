"""Finds where a series changes its level."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

SHORTEST_LEVEL = 3  # commits on each side of a step: fewer is an outlier
FALSE_STEP_RATE = 0.01
_SPIKE, _WORTH_A_TEST = 4, 2.5  # deviations

_Logs = NDArray[np.float64]


@dataclass(frozen=True)
class Step:
    index: int  # of the first point at the new level
    ratio: float


def noise(logs: _Logs) -> float:
    """The standard deviation, from neighbours' differences, which a step hardly touches."""
    return float(np.median(np.abs(np.diff(logs)) / np.sqrt(2))) / 0.6745


def _without_spikes(logs: _Logs) -> _Logs:
    """A running median of five keeps a step where it is, and stands in for stray points."""
    windows = np.lib.stride_tricks.sliding_window_view(logs, 5)
    # The ends take the nearest whole window: mirrored, two stray points would outvote the rest.
    medians = np.pad(np.median(windows, axis=1), 2, mode="edge")
    return np.asarray(np.where(np.abs(logs - medians) > _SPIKE * noise(logs), medians, logs))


def _cuts(logs: _Logs, least_contrast: float) -> list[int]:
    """Binary segmentation: cut where the means differ most, while they differ by enough."""
    cuts, pending = [], [(0, len(logs))]
    while pending:
        start, end = pending.pop()
        count = end - start
        if count < 2 * SHORTEST_LEVEL:
            continue
        left = np.arange(SHORTEST_LEVEL, count - SHORTEST_LEVEL + 1)
        sums = np.cumsum(logs[start:end] - logs[start:end].mean())[left - 1]
        contrast = np.abs(sums) * np.sqrt(count / (left * (count - left)))
        if contrast.max() > least_contrast:
            cut = start + int(left[contrast.argmax()])
            cuts.append(cut)
            pending += [(start, cut), (cut, end)]
    return sorted(cuts)


def find_steps(times_s: list[float], threshold: float) -> list[Step]:
    """Cuts generously, then joins levels until each step is both significant and large enough."""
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
        # Student's t, shared among all the places for a step, or for both ends of a level.
        places = math.comb(len(logs), min(len(cuts), 2))
        sigmas = -float(special.stdtrit(freedom, FALSE_STEP_RATE / (2 * places)))
        explained = sigmas * deviation * np.sqrt(1 / counts[1:] + 1 / counts[:-1])
        margins = np.abs(shifts) / np.maximum(explained, max(math.log1p(threshold), 1e-9))
        if margins.min() > 1:
            return [Step(cut, math.exp(shift)) for cut, shift in zip(cuts, shifts, strict=True)]
        del cuts[int(margins.argmin())]
    return []
