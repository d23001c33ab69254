"""Follows one benchmark over commits, and finds the steps in its speed.

It uses cycles wherever it has them, because seconds also change with the machine's clock rate.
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
    cycles: float  # NaN without the probes' readings
    load_factor: float = 1  # the most by which another thread can have multiplied the cycles


def _with_cycles(points: list[Point]) -> list[Point]:
    return [point for point in points if not math.isnan(point.cycles)]


def _ratio(before: list[Point], after: list[Point], unit: str) -> float:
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

    def _may_be_load(self, before: list[Point], after: list[Point], unit: str) -> bool:
        """Whether a change of load may explain a change, by the rule of `compare`.

        Load does not explain a gross change, nor one during which the median peer stayed within the
        threshold. It may explain any other in seconds if there are peers, and one in cycles if the
        core was shared for long enough.
        """
        positions = [{point.position for point in side} for side in (before, after)]
        peers = [
            [[point for point in peer if point.position in side] for side in positions]
            for peer in (map(_with_cycles, self.peers) if unit == "cycles" else self.peers)
        ]
        of_peers = [_ratio(old, new, unit) for old, new in peers if old and new]
        ratio = _ratio(before, after, unit)
        if is_gross(ratio) or (of_peers and is_within(statistics.median(of_peers), self.threshold)):
            return False
        if unit == "seconds":
            return bool(of_peers)
        load = statistics.median(point.load_factor for point in (after if ratio > 1 else before))
        return is_within(ratio, load * (1 + self.threshold) - 1)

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
