"""A benchmark's rounds against its own blend of the yardsticks.

Load does not slow all code alike. The blend is fitted to how the rounds of one commit differ, which
no step between commits can touch. Its weights add up to 1, so that a machine which is slower
throughout cancels exactly.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from permbench.results.model import Measurement

Logs = NDArray[np.float64]  # of seconds; NaN where nothing was measured
Points = NDArray[np.int64]  # places on the axis of commits, in rising order

_RIDGE = 0.02  # where the rounds say little, the blend stays near the yardsticks' median
_RANK_TOLERANCE = 1e-9


def readings(measurement: Measurement) -> Logs:
    """Two rows, with a column for each round: its time, and that of its slower bursts. The first
    follows how long the core was shared, the second the clock rate and the kind of load."""
    times = np.log(measurement.samples_s)
    slower = [sorted(shares)[len(shares) * 3 // 4] for shares in measurement.bursts]
    return np.array([times, times + np.log(slower or 1)])


def _median(values: Logs, axis: int) -> Logs:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # nothing but NaN gives NaN, as it should
        return np.asarray(np.nanmedian(values, axis=axis, keepdims=True))


def shared_level(rows: Logs) -> tuple[Logs, Logs]:
    """The rows' median in each column, and their departures from it. The rows are first shifted
    onto each other by least squares, so that one may come or go while the level changes."""
    if len(rows) == 0:
        return np.zeros(rows.shape[1]), rows
    rows = rows - _median(rows, 1)
    present, values = ~np.isnan(rows), np.nan_to_num(rows)
    shares = present / np.maximum(present.sum(axis=0), 1)
    overlaps = np.diag(present.sum(axis=1)) - shares @ present.T
    excess = values.sum(axis=1) - shares @ values.sum(axis=0)
    rows = rows - np.linalg.lstsq(overlaps, excess, rcond=_RANK_TOLERANCE)[0][:, None]
    level = _median(rows, 0)[0]
    return level, rows - level


def _middle_half(logs: Logs) -> float:
    """The mean without the lowest and the highest quarter."""
    cut = (len(logs) + 1) // 4
    return float(np.sort(logs)[cut : len(logs) - cut].mean())


@dataclass(frozen=True)
class Blended:
    points: Points  # at which the benchmark was measured
    logs: Logs  # its time there, as on the history's usual machine
    scatter: float  # of a round about its point


class Yardsticks:
    def __init__(self, rows: list[Logs], points: Points) -> None:
        """From their `readings` in every round of a history, and each round's point."""
        self._points = points
        level, departures = shared_level(np.reshape(rows, (-1, len(points))))
        self._level, self._departures = np.nan_to_num(level), np.nan_to_num(departures).T

    def against(self, benchmark: Logs) -> Blended:
        """Rounds without a yardstick stay as they are."""
        at = ~np.isnan(benchmark[0])
        table = np.column_stack([self._departures[at], (benchmark[0] - self._level)[at]])
        points, starts, counts = np.unique(self._points[at], return_index=True, return_counts=True)
        means = np.add.reduceat(table, starts) / counts[:, None]
        within = table - np.repeat(means, counts, axis=0)
        x, y = within[:, :-1], within[:, -1]
        weights = np.linalg.solve(x.T @ x + _RIDGE * np.eye(x.shape[1]), x.T @ y)
        by_point = np.split(table[:, -1] - table[:, :-1] @ weights, starts[1:])
        logs = np.array([_middle_half(each) for each in by_point])
        return Blended(points, logs, float(np.std(y - x @ weights)))
