"""Estimates how far times drift between two runs that did not share their rounds.

No run's own samples show that. It shows in how the benchmarks moved, most of which a change leaves
alone. docs/method.md explains the rule, which `compare` and `history` both use.
"""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from permbench.analysis.statistics import Estimate
from permbench.analysis.verdict import GROSS

# One process can run this much slower than the next with no load at all, by the luck of its
# addresses. Like all sizes in this file, it is a logarithm.
LUCK = 0.07
_BUSY_SIBLING = 2  # a second thread on the core halves its speed at worst
_USUAL = 3  # median deviations, which hold 95% of a normal law
# Drift has a long tail. On real suites, the worst of the unchanged benchmarks moved by up to 16
# times the median move, or else by up to 2.5 times as much as the third worst.
_PER_MEDIAN, _MOST_BY_MEDIAN, _PER_THIRD = 16, 0.16, 2.5


class Load(NamedTuple):
    """What a result has recorded of the other work on its machine."""

    # The most by which another thread can have multiplied the cycles. None without the probes.
    factor: float | None = None
    is_crowded: bool = False  # whether other programs took turns on its cores

    @property
    def most(self) -> float:
        return math.log(self.factor or GROSS)

    def likely(self, other: "Load") -> float:
        """How much slower than the other it may be, where no benchmark can serve as a control."""
        has_more_load = self.is_crowded and not other.is_crowded
        return math.log(self.factor or (_BUSY_SIBLING if has_more_load else 1))


class Move(NamedTuple):
    """The change in one benchmark."""

    log: float
    is_control: bool  # whether its code is known to be the same in both runs


def _middle(logs: Sequence[float]) -> float:
    """Returns the median. Of two in the middle, it takes the one that shows less of a change."""
    return min(statistics.median_low(logs), statistics.median_high(logs), key=abs)


def _stray(sizes: list[float], least: float) -> float:
    """Returns how far a benchmark may move by itself, given how far each did. It takes the moves
    for drift from the smallest up, until one stands out from those before it."""
    limit = max(least, min(_PER_MEDIAN * statistics.median_low(sizes), _MOST_BY_MEDIAN))
    for index, size in enumerate(sizes):
        if size <= limit:
            limit = max(limit, _PER_THIRD * sizes[max(index - 2, 0)])
    return limit


@dataclass(frozen=True)
class Drift:
    """What may have changed the times between two runs, besides the code."""

    common: tuple[float, ...] = (0,)  # all times may have moved together by any of these
    usual: float = 0  # most benchmarks moved by no more than this besides
    stray: float = 0  # and none that is taken for unchanged moved by more than this

    @staticmethod
    def between(old: Load, new: Load, moves: Sequence[Move], least: float = 0) -> "Drift":
        """`least` is a move that counts as drift even if the other benchmarks stood still."""
        logs = [move.log for move in moves]
        if len(moves) < 2 and not any(move.is_control for move in moves):
            return Drift((-old.likely(new), new.likely(old)), 0, least)
        common = _middle([move.log for move in moves if move.is_control] or logs)
        common = min(max(common, -old.most), new.most)
        middle = _middle(logs)
        sizes = sorted(abs(log - middle) for log in logs)
        most = max(max(old.most, new.most) + LUCK, least)
        # A benchmark may feel a change of load twice as much as the others do.
        usual = max(_USUAL * statistics.median_low(sizes), abs(common))
        return Drift((common,), min(usual, most), min(_stray(sizes, max(least, usual)), most))

    def allowed_for(self, ratio: Estimate, *, for_alarm: bool) -> Estimate:
        """Widens an interval so that it holds the ratio both with and without the common move. An
        alarm must also stand out from the stray moves."""
        spread = math.exp(self.stray if for_alarm else self.usual)
        ends = min(ratio.low, ratio.value / spread), max(ratio.high, ratio.value * spread)
        all_ends = [ratio.low, ratio.high]
        all_ends += [end / math.exp(common) for end in ends for common in self.common]
        return replace(ratio, low=min(all_ends), high=max(all_ends))
