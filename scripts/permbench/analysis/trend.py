"""Follows one benchmark over commits, and finds the steps in its speed.

It uses cycles wherever it has them, because seconds also change with the machine's clock rate.
"""

import functools
import math
import statistics
from dataclasses import dataclass

from permbench.analysis.drift import LUCK, Drift, Load, Move
from permbench.analysis.statistics import Estimate
from permbench.analysis.steps import SHORTEST_LEVEL, Step, find_steps
from permbench.analysis.verdict import is_gross


@dataclass(frozen=True, slots=True)
class Point:
    """A benchmark's figures at one commit."""

    position: int  # an index into the track's commits
    seconds: float
    cycles: float  # NaN without the probes' readings
    load_factor: float = 1  # the most by which another thread can have multiplied the cycles
    stretch: float = 1  # likewise for waiting for a core, and the seconds
    is_crowded: bool = False  # whether other programs took turns on the machine's cores


def _with_cycles(points: list[Point]) -> list[Point]:
    return [point for point in points if not math.isnan(point.cycles)]


def _median(points: list[Point], field: str) -> float:
    return float(statistics.median(getattr(point, field) for point in points))


def _ratio(before: list[Point], after: list[Point], unit: str) -> float:
    """Returns the median of `after` over that of `before`, in "seconds" or in "cycles"."""
    return _median(after, unit) / _median(before, unit)


def _load(points: list[Point], unit: str) -> Load:
    factor = _median(points, "load_factor") if unit == "cycles" else None
    return Load(factor, _median(points, "is_crowded") >= 1 / 2)


class Neighbours:
    """All the lines of one track, whose moves show how the machine drifted."""

    def __init__(self, lines: list[tuple[list[Point], bool]]) -> None:
        """Each line comes with whether it is a control, whose code does not change."""
        self._lines = lines
        self.moves = functools.cache(self._moves)

    def _moves(self, before: frozenset[int], after: frozenset[int], unit: str) -> list[Move]:
        """Returns each line's move from one set of positions to another."""
        moves = []
        for line, is_control in self._lines:
            points = _with_cycles(line) if unit == "cycles" else line
            old, new = ([one for one in points if one.position in side] for side in (before, after))
            moves += [Move(math.log(_ratio(old, new, unit)), is_control)] if old and new else []
        return moves

    @functools.cached_property
    def largest_spike(self) -> float:
        """The most by which any point lies above both its neighbours, as a factor."""
        return max(
            (
                middle.seconds / max(left.seconds, right.seconds)
                for line, _ in self._lines
                for left, middle, right in zip(line, line[1:], line[2:], strict=False)
            ),
            default=1,
        )


@dataclass(frozen=True)
class Trend:
    """One benchmark's line in a history."""

    name: str
    method: str  # "whole" or "estimate"; empty for a user's program or another tool's file
    points: list[Point]
    neighbours: Neighbours
    threshold: float

    def _may_be_load(self, before: list[Point], after: list[Point], unit: str) -> bool:
        """Whether drift may explain a change, by the rule of `compare`. The test for a step has
        seen the stray moves from run to run, unless the load changed with it."""
        sides = before, after
        old, new = (frozenset(point.position for point in side) for side in sides)
        old_load, new_load = _load(before, unit), _load(after, unit)
        is_untested = min(map(len, sides)) < SHORTEST_LEVEL
        may_stray = is_untested or old_load.is_crowded != new_load.is_crowded
        drift = Drift.between(old_load, new_load, self.neighbours.moves(old, new, unit), LUCK)
        ratio = _ratio(before, after, unit)
        low, high = ratio / _median(after, "stretch"), ratio * _median(before, "stretch")
        if not low <= 1 <= high and is_gross(low if ratio > 1 else high):
            return False
        wide = drift.allowed_for(Estimate(ratio, low, high, 0), for_alarm=may_stray)
        return wide.low <= 1 <= wide.high

    def _steps_in(self, points: list[Point], unit: str) -> list[tuple[Step, bool]]:
        """Returns the steps, each with whether load may explain it."""
        steps = find_steps([getattr(point, unit) for point in points], self.threshold)
        ends = [0, *(step.index for step in steps), len(points)]
        return [
            (
                Step(points[step.index].position, step.ratio),
                self._may_be_load(points[start : step.index], points[step.index : end], unit),
            )
            for step, start, end in zip(steps, ends, ends[2:], strict=False)
        ]

    @functools.cached_property
    def _judged_steps(self) -> list[tuple[Step, bool]]:
        """The steps in cycles, and those in seconds that have too few points with cycles on one
        side to be found in cycles."""
        probed = _with_cycles(self.points)
        judged = self._steps_in(probed, "cycles")
        for step, is_doubtful in self._steps_in(self.points, "seconds"):
            before = sum(point.position < step.index for point in probed)
            if min(before, len(probed) - before) < SHORTEST_LEVEL:
                judged.append((step, is_doubtful))
        return sorted(judged, key=lambda pair: pair[0].index)

    @property
    def steps(self) -> list[Step]:
        """The steps that are not put down to load. A step's index is a position in the track's
        commits, and not an index into `points`."""
        return [step for step, is_doubtful in self._judged_steps if not is_doubtful]

    @property
    def doubtful_positions(self) -> list[int]:
        """The positions of the steps that were dropped because load may explain them."""
        return [step.index for step, is_doubtful in self._judged_steps if is_doubtful]

    def change(self, before: list[Point], after: list[Point]) -> float:
        """Returns the ratio of `after` to `before`, in cycles if both have any and otherwise in
        seconds. It is 1 if load may explain it."""
        unit = "seconds"
        if _with_cycles(before) and _with_cycles(after):
            before, after, unit = _with_cycles(before), _with_cycles(after), "cycles"
        return 1 if self._may_be_load(before, after, unit) else _ratio(before, after, unit)
