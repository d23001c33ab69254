"""Undisturbed times over a history, against those of the yardsticks.

One run alone needs a quiet moment in every layout. A history knows how far a benchmark's layouts
lie apart, so one quiet burst in any of them is enough.
"""

from dataclasses import dataclass

import numpy as np

from permbench.analysis import blend
from permbench.analysis.blend import Logs
from permbench.analysis.bursts import Bursts
from permbench.analysis.steps import noise
from permbench.results.model import LAYOUTS

_QUIET_SHARE = 0.1  # of the points, at which a layout is taken to have met a quiet moment
_AGREEING = 0.01  # yardsticks' floors this close together were all found in quiet
# A floor's deviation: the least, and the shares of its gap and of the yardsticks' disagreement.
_LEAST, _OF_GAP, _OF_DISAGREEMENT = 0.005, 0.5, 1.5


def lowest(by_point: dict[int, list[Bursts]], length: int) -> Logs:
    """By point and layout, the least burst and the runner-up."""
    found = np.full((length, LAYOUTS, 2), np.nan)
    for point, pooled in by_point.items():
        found[point] = np.sort(np.hstack([each.lowest for each in pooled]))[:, :2]
    return found


def _lined_up(bursts: Logs, level: Logs) -> Logs:
    """Two rows: the least and the runner-up of all layouts, each as for their mean."""
    heights = bursts[:, :, 0] - level[:, None]
    heights = heights[~np.isnan(heights[:, 0])]
    offsets = np.quantile(heights, _QUIET_SHARE, axis=0) if len(heights) else np.zeros(LAYOUTS)
    lined_up = bursts - (offsets - offsets.mean())[:, None]
    return np.asarray(np.sort(lined_up.reshape(len(bursts), -1))[:, :2].T)


@dataclass(frozen=True)
class Floors:
    logs: Logs
    variances: Logs


class Yardsticks:
    """Their floors at each point. Each is given as by `lowest`."""

    def __init__(self, marks: list[Logs], length: int) -> None:
        layouts = np.reshape([each[:, :, 0].T for each in marks], (-1, length))
        rough = blend.shared_level(layouts)[0]
        floors = np.reshape([_lined_up(each, rough)[0] for each in marks], (-1, length))
        self._level, departures = blend.shared_level(floors)
        self._disagreement = blend.median(np.abs(departures), 0)[0] if marks else np.zeros(length)

    def machine_speed(self) -> Logs:
        """How much slower than usual each point's machine is when quiet; 0 where it never was."""
        quiet = self._disagreement <= np.fmax(blend.median(self._disagreement, 0), _AGREEING)
        level = np.where(quiet, self._level, np.nan)
        return np.nan_to_num(level - blend.median(level, 0))

    def set_against(self, bursts: Logs, changes: list[int]) -> Floors:
        """New code has new distances between its layouts, so they are found anew at `changes`."""
        parts = zip(np.split(bursts, changes), np.split(self._level, changes), strict=True)
        least, runner_up = np.hstack([_lined_up(*part) for part in parts])
        logs = least - self._level
        variances = (
            _LEAST**2
            + (_OF_GAP * (runner_up - least)) ** 2
            + (_OF_DISAGREEMENT * self._disagreement) ** 2
        )
        found = ~np.isnan(logs)
        if found.sum() > 1:  # a wandering clock rate scatters floors that each look sharp
            variances *= max(noise(logs[found], variances[found]), 1) ** 2
        return Floors(logs, variances)
