"""What a measurement's bursts say: its undisturbed time, and its time under load.

Load only ever adds time, so the bursts of one layout pile up on a floor. That floor repeats from
run to run where their median does not. Neighbouring bursts share their load, so every interval
here has rounds as its units. docs/method.md gives the reasons for the constants.
"""

import functools
import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy import special

from permbench.analysis import statistics
from permbench.analysis.statistics import WANTED_LEVEL, Estimate
from permbench.results.model import LAYOUTS, Measurement

_Logs = NDArray[np.float64]

FEWEST_ROUNDS = 8  # below that, Student's interval over the rounds
SETTLED_GAP = 0.03  # a floor with a wider gap says less than the typical time does
LOAD_EFFECT = 1.25  # the most that a busy sibling thread was seen to move a ratio
_RESAMPLES = 400
_GAPS_OF_MARGIN = 1.5
_FLOOR_ALLOWANCE, _LOAD_ALLOWANCE = 0.01, 0.02  # what differs between runs and shows in none
_MANY_BURSTS = 200
_MISSED_QUIET = math.log(1.35)
_SHARED_CORE = math.log(2)  # what a busy sibling thread can cost
_PILE, _BEYOND_PILE = 0.02, 0.10


@functools.cache
def _round_weights(rounds: int) -> NDArray[np.int64]:
    """How often each resample draws each round. All measurements share it, which pairs them."""
    return np.random.default_rng(0).multinomial(rounds, [1 / rounds] * rounds, _RESAMPLES)


class Bursts:
    """Of a measurement's first `rounds` rounds. Values are logarithms of seconds, found for each
    layout and then averaged."""

    def __init__(self, measurement: Measurement, rounds: int) -> None:
        self.rounds = rounds
        sweeps = [len(each) // LAYOUTS for each in measurement.bursts[:rounds]]
        self._round_of = np.repeat(np.arange(rounds), sweeps)
        shares = np.log(np.concatenate(measurement.bursts[:rounds])).reshape(-1, LAYOUTS).T
        self._logs = shares + np.log(measurement.samples_s)[self._round_of]
        self.least_by_round = np.minimum.reduceat(self._logs, np.cumsum([0, *sweeps[:-1]]), axis=1)

        # One slice in thousands ends between two exchanges, and seems further on than it is.
        skipped = int(sum(sweeps) >= _MANY_BURSTS and rounds >= FEWEST_ROUNDS)
        self.lowest = np.sort(self.least_by_round, axis=1)[:, skipped : skipped + 2]
        self._floors = self.lowest[:, 0]
        self.floor = float(self._floors.mean())
        # How far above the true floor the least lies is told by its distance to the runner-up.
        gaps = np.ptp(self.lowest, axis=1)
        self.gap = float(gaps.mean())
        # A layout far above another, with no pile to confirm that, has met no quiet moment.
        above = self._floors - self._floors.min()
        self.doubt = float(np.where((above > _MISSED_QUIET) & (gaps > _PILE / 2), above, 0).mean())

    def quantile(self, share: float) -> float:
        return float(np.quantile(self._logs, share, axis=1).mean())

    def heights(self) -> _Logs:
        """Of the bursts above each layout's second least."""
        ordered = np.sort(self._logs, axis=1)
        return np.ravel(ordered[:, 2:] - ordered[:, 1:2])

    @functools.cached_property
    def resampled_medians(self) -> _Logs:
        order = np.argsort(self._logs, axis=1, kind="stable")
        counts = _round_weights(self.rounds)[:, self._round_of[order]].cumsum(axis=2)
        middle = (2 * counts >= counts[:, :, -1:]).argmax(axis=2)
        ordered = np.take_along_axis(self._logs, order, axis=1)
        return np.asarray(ordered[np.arange(LAYOUTS), middle].mean(axis=1))


def was_ever_quiet(measured: Iterable[Bursts]) -> bool:
    """Whether the bursts pile up on their floors; under steady load they thin out towards them. A
    clock rate that wanders smears that pile, so a second, much slower level counts too."""
    heights = np.concatenate([[], *(each.heights() for each in measured)])
    pile = np.count_nonzero(heights <= _PILE)
    beyond = np.count_nonzero(heights <= _BEYOND_PILE) - pile
    two_levels = np.count_nonzero(heights > _MISSED_QUIET) >= len(heights) / 4
    return bool(two_levels or pile / _PILE >= beyond / (_BEYOND_PILE - _PILE))


def are_settled(measured: list[Bursts]) -> bool:
    """Whether most of these floors are known closely."""
    return (
        not measured
        or float(np.median([each.gap + each.doubt for each in measured])) <= SETTLED_GAP
    )


def floor_margin(*sides: Bursts, alpha: float = 1 - WANTED_LEVEL) -> float:
    """Half the interval of one floor, or of the difference of two."""
    stretch = float(special.ndtri(alpha / 2) / special.ndtri((1 - WANTED_LEVEL) / 2))
    return _FLOOR_ALLOWANCE + stretch * _GAPS_OF_MARGIN * math.hypot(*(side.gap for side in sides))


def undisturbed(top: Bursts, bottom: Bursts | None = None, *, quiet: bool = True) -> Estimate:
    """The undisturbed seconds of `top`, or their ratio to those of `bottom`."""
    value = top.floor - (bottom.floor if bottom else 0)
    if top.rounds == 1:
        return Estimate.alone(math.exp(value))
    margin = floor_margin(top, *filter(None, [bottom]))
    if top.rounds < FEWEST_ROUNDS:
        by_round = top.least_by_round - (bottom.least_by_round if bottom else 0)
        margin = max(margin, statistics.student_margin(by_round.mean(axis=0)) + _FLOOR_ALLOWANCE)
    low = value - margin - (top.doubt if quiet else _SHARED_CORE)
    high = value + margin + (bottom.doubt if bottom else 0)
    return statistics.from_logs(value, low, high, WANTED_LEVEL)


def ratio_under_load(top: Bursts, bottom: Bursts) -> Estimate:
    """Of the median bursts, with the interval from resampling the rounds."""
    value, tail = top.quantile(0.5) - bottom.quantile(0.5), (1 - WANTED_LEVEL) / 2
    low, high = np.quantile(top.resampled_medians - bottom.resampled_medians, (tail, 1 - tail))
    return statistics.from_logs(
        value, min(low, value) - _LOAD_ALLOWANCE, max(high, value) + _LOAD_ALLOWANCE, WANTED_LEVEL
    )
