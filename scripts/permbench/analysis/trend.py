"""One benchmark over commits, and the changes in it. It goes by cycles wherever it has them."""

import functools
import math
import statistics
from dataclasses import dataclass

from permbench.analysis.steps import SHORTEST_LEVEL, Step, find_steps
from permbench.analysis.verdict import is_gross, is_within


@dataclass(frozen=True, slots=True)
class Point:
    position: int  # in the track's commits
    seconds: float
    cycles: float  # NaN without probes, or if the core was too seldom alone
    was_shared: bool = False  # the latter


def _with_cycles(points: list[Point]) -> list[Point]:
    return [each for each in points if not math.isnan(each.cycles)]


def _ratio(before: list[Point], after: list[Point], unit: str = "seconds") -> float:
    old, new = (statistics.median(getattr(each, unit) for each in side) for side in (before, after))
    return float(new / old)


@dataclass(frozen=True)
class Trend:
    name: str
    method: str  # whole or estimate, for one of our generators
    points: list[Point]
    peers: list[list[Point]]
    threshold: float

    def _may_be_load(self, before: list[Point], after: list[Point]) -> bool:
        """A change in seconds, as `compare` sees it."""
        places = [{each.position for each in side} for side in (before, after)]
        peers = [[[p for p in peer if p.position in at] for at in places] for peer in self.peers]
        ratios = [_ratio(old, new) for old, new in peers if old and new]
        if is_gross(_ratio(before, after)):
            return False
        if ratios:
            return not is_within(statistics.median(ratios), self.threshold)
        return any(each.was_shared for each in before + after)

    @functools.cached_property
    def _steps_in_seconds(self) -> list[tuple[Step, bool]]:
        """Those that too few cycles on one side leave to them, and whether each may be load."""
        steps = find_steps([each.seconds for each in self.points], self.threshold)
        ends = [0, *(step.index for step in steps), len(self.points)]
        found = []
        for step, start, end in zip(steps, ends, ends[2:], strict=False):
            sides = self.points[: step.index], self.points[step.index :]
            if min(len(_with_cycles(side)) for side in sides) < SHORTEST_LEVEL:
                doubtful = self._may_be_load(sides[0][start:], self.points[step.index : end])
                found.append((Step(sides[1][0].position, step.ratio), doubtful))
        return found

    @functools.cached_property
    def steps(self) -> list[Step]:
        """Their indexes are positions."""
        points = _with_cycles(self.points)
        in_cycles = [
            Step(points[step.index].position, step.ratio)
            for step in find_steps([each.cycles for each in points], self.threshold)
        ]
        in_seconds = [step for step, doubtful in self._steps_in_seconds if not doubtful]
        return sorted(in_cycles + in_seconds, key=lambda step: step.index)

    @property
    def doubtful_positions(self) -> list[int]:
        return [step.index for step, doubtful in self._steps_in_seconds if doubtful]

    def change(self, before: list[Point], after: list[Point]) -> float:
        """From some of its points to others; 1 if that may be load."""
        if _with_cycles(before) and _with_cycles(after):
            return _ratio(_with_cycles(before), _with_cycles(after), "cycles")
        return 1 if self._may_be_load(before, after) else _ratio(before, after)
