"""A benchmark's rounds against its own blend of the yardsticks.

Load does not slow all code alike. The blend is fitted to how the rounds of one commit differ, which
no change between commits can touch. Its weights add up to 1, so that a machine which is slower
throughout cancels exactly.
"""

import functools
import itertools
import warnings
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from permbench.results.model import Case, Measurement

Logs = NDArray[np.float64]  # of seconds; NaN where nothing was measured
Points = NDArray[np.int64]  # places on the axis of commits, in rising order
Timed = tuple[int, list[Measurement]]  # a run: its point, and what it timed

_RIDGE = 0.02  # where the rounds say little, the blend stays near the yardsticks' median
_RANK_TOLERANCE = 1e-9


def _readings(measurement: Measurement) -> Logs:
    """Two rows, with a column for each round: its time, and that of its slower bursts. The first
    follows how long the core was shared, the second the clock rate and the kind of load."""
    times = np.log(measurement.samples_s)
    slower = [sorted(shares)[len(shares) * 3 // 4] for shares in measurement.bursts]
    return np.array([times, times + np.log(slower or 1)])


def laid_out(runs: list[Timed]) -> tuple[dict[Case, Logs], Points]:
    """Each benchmark's readings in the rounds of all runs, and each round's point."""
    rounds = [max((len(each.samples_s) for each in timed), default=0) for _, timed in runs]
    points = np.repeat([point for point, _ in runs], rounds)
    rows: dict[Case, Logs] = defaultdict(lambda: np.full((2, len(points)), np.nan))
    for start, (_, timed) in zip(itertools.accumulate(rounds, initial=0), runs, strict=False):
        for each in timed:
            rows[each.case][:, start : start + len(each.samples_s)] = _readings(each)
    return rows, points


def median(values: Logs, axis: int) -> Logs:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # nothing but NaN gives NaN, as it should
        return np.asarray(np.nanmedian(values, axis=axis, keepdims=True))


def shared_level(rows: Logs) -> tuple[Logs, Logs]:
    """The rows' median in each column, and their departures from it. The rows are first shifted
    onto each other by least squares, so that one may come or go while the level changes."""
    if len(rows) == 0:
        return np.zeros(rows.shape[1]), rows
    rows = rows - median(rows, 1)
    present, values = ~np.isnan(rows), np.nan_to_num(rows)
    shares = present / np.maximum(present.sum(axis=0), 1)
    overlaps = np.diag(present.sum(axis=1)) - shares @ present.T
    excess = values.sum(axis=1) - shares @ values.sum(axis=0)
    rows = rows - np.linalg.lstsq(overlaps, excess, rcond=_RANK_TOLERANCE)[0][:, None]
    level = median(rows, 0)[0]
    return level, rows - level


def _middle_half(logs: Logs) -> float:
    """The mean without the lowest and the highest quarter."""
    cut = (len(logs) + 1) // 4
    return float(np.sort(logs)[cut : len(logs) - cut].mean())


@dataclass(frozen=True)
class Blended:
    """One benchmark's times, as on the usual machine of those runs."""

    points: Points  # at which it was measured
    rounds: list[Logs]  # by point
    scatter: float  # of a round about its point

    @functools.cached_property
    def logs(self) -> Logs:
        return np.array([_middle_half(each) for each in self.rounds])


class _Yardsticks:
    def __init__(self, rows: list[Logs], points: Points) -> None:
        self._points = points
        level, departures = shared_level(np.reshape(rows, (2 * len(rows), len(points))))
        self._level, self._departures = np.nan_to_num(level), np.nan_to_num(departures).T

    def blend(self, benchmark: Logs) -> Blended:
        """Rounds without a yardstick stay as they are."""
        at = ~np.isnan(benchmark[0])
        table = np.column_stack([self._departures[at], (benchmark[0] - self._level)[at]])
        points, starts, counts = np.unique(self._points[at], return_index=True, return_counts=True)
        means = np.add.reduceat(table, starts) / counts[:, None]
        within = table - np.repeat(means, counts, axis=0)
        x, y = within[:, :-1], within[:, -1]
        solver = np.linalg.solve(x.T @ x + _RIDGE * np.eye(x.shape[1]), x.T)
        weights = solver @ y
        # As if each round had been left out of the fit, which flatters few rounds.
        errors = (y - x @ weights) / (1 - np.sum(x * solver.T, axis=1))
        levels = np.repeat(means[:, -1] - means[:, :-1] @ weights, counts)
        return Blended(points, np.split(levels + errors, starts[1:]), float(np.std(errors)))


def against(
    benchmarks: dict[Case, Logs], marks: dict[Case, Logs], points: Points
) -> dict[Case, Blended]:
    """Both as `laid_out` gives them. A yardstick is set against the others, unless it is alone."""

    def without(case: Case) -> _Yardsticks:
        others = [each for other, each in marks.items() if other != case]
        return _Yardsticks(others, points) if others else together

    together = _Yardsticks(list(marks.values()), points)
    return {
        case: (without(case) if case in marks else together).blend(own)
        for case, own in benchmarks.items()
    }
