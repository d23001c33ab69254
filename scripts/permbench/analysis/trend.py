"""Follows one benchmark over commits, and finds the steps in its speed.

It uses cycles wherever it has them, because seconds also change with the machine's clock rate and
load.
"""

import functools
import math
import statistics
from dataclasses import dataclass

from permbench.analysis.steps import SHORTEST_LEVEL, Step, find_steps
from permbench.analysis.verdict import is_gross, is_within


@dataclass(frozen=True, slots=True)
class Point:
    """A benchmark's figures at one commit."""

    position: int  # an index into the track's commits
    seconds: float
    cycles: float  # NaN without probes, or if the core was too seldom alone
    was_shared: bool = False  # the cycles are missing because the core was too seldom alone


def _with_cycles(points: list[Point]) -> list[Point]:
    return [point for point in points if not math.isnan(point.cycles)]


def _ratio(before: list[Point], after: list[Point], unit: str = "seconds") -> float:
    """Returns the median of `after` over that of `before`, in "seconds" or in "cycles"."""
    old, new = (
        statistics.median(getattr(point, unit) for point in side) for side in (before, after)
    )
    return float(new / old)


@dataclass(frozen=True)
class Trend:
    """One benchmark's line in a history."""

    name: str
    method: str  # "whole" or "estimate"; empty for a user's program or another tool's file
    points: list[Point]
    peers: list[list[Point]]  # the lines of the peers and listings, which show the machine's load
    threshold: float

    def _may_be_load(self, before: list[Point], after: list[Point]) -> bool:
        """Whether a change of load may explain a change in seconds, by the rule of `compare`.

        Load does not explain a gross change. It may explain any other if the median peer changed
        past the threshold too or, where there are no peers, if the core was shared.
        """
        positions = [{point.position for point in side} for side in (before, after)]
        peers = [
            [[point for point in peer if point.position in side] for side in positions]
            for peer in self.peers
        ]
        ratios = [_ratio(old, new) for old, new in peers if old and new]
        if is_gross(_ratio(before, after)):
            return False
        if ratios:
            return not is_within(statistics.median(ratios), self.threshold)
        return any(point.was_shared for point in before + after)

    @functools.cached_property
    def _steps_in_seconds(self) -> list[tuple[Step, bool]]:
        """The steps in seconds that have too few points with cycles on one side to be found in
        cycles. Each comes with whether load may explain it."""
        steps = find_steps([point.seconds for point in self.points], self.threshold)
        ends = [0, *(step.index for step in steps), len(self.points)]
        judged = []
        for step, start, end in zip(steps, ends, ends[2:], strict=False):
            sides = self.points[: step.index], self.points[step.index :]
            if min(len(_with_cycles(side)) for side in sides) < SHORTEST_LEVEL:
                doubtful = self._may_be_load(sides[0][start:], self.points[step.index : end])
                judged.append((Step(sides[1][0].position, step.ratio), doubtful))
        return judged

    @functools.cached_property
    def steps(self) -> list[Step]:
        """The steps in cycles, and those in seconds that are not put down to load. A step's index
        is a position in the track's commits, and not an index into `points`."""
        points = _with_cycles(self.points)
        in_cycles = [
            Step(points[step.index].position, step.ratio)
            for step in find_steps([point.cycles for point in points], self.threshold)
        ]
        in_seconds = [step for step, doubtful in self._steps_in_seconds if not doubtful]
        return sorted(in_cycles + in_seconds, key=lambda step: step.index)

    @property
    def doubtful_positions(self) -> list[int]:
        """The positions of the steps in seconds that were dropped because load may explain them."""
        return [step.index for step, doubtful in self._steps_in_seconds if doubtful]

    def change(self, before: list[Point], after: list[Point]) -> float:
        """Returns the ratio of `after` to `before`, in cycles if both have any. Otherwise it is in
        seconds, or is 1 if load may explain it."""
        if _with_cycles(before) and _with_cycles(after):
            return _ratio(_with_cycles(before), _with_cycles(after), "cycles")
        return 1 if self._may_be_load(before, after) else _ratio(before, after)
