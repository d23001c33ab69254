"""The ways to take one pair of times from two builds."""

import math
import random
from collections.abc import Callable, Generator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import TypeVar

from permbench.errors import PermbenchError
from permbench.measure.harness import RANGE, TIMER, Harness, slice_request
from permbench.measure.job import Job
from permbench.measure.roster import Harnesses

_Found = TypeVar("_Found")
Pair = tuple[float, float]  # the old and the new time
Sides = tuple[Job, Job]

LOCATED = "located"
LOCATED_SLICE_S = 0.02  # long, since each one takes a new process
_LOCATING_TRIES = 20
_MOST_VISITS_PER_S = 2e9
TURN_S = 0.004
SHORTEST_TURN_TAKER_S = 0.012


class SideError(Exception):
    def __init__(self, side: int, error: PermbenchError) -> None:
        super().__init__(side, error)
        self.side = side
        self.error = error


def on_side(side: int, action: Callable[[], _Found]) -> _Found:
    try:
        return action()
    except PermbenchError as error:
        raise SideError(side, error) from None


def _back_to_back(take: Callable[[int], float]) -> Pair:
    """In random order."""
    first = random.randrange(2)
    times = {first: on_side(first, lambda: take(first))}
    times[1 - first] = on_side(1 - first, lambda: take(1 - first))
    return times[0], times[1]


def in_turns(harnesses: Harnesses, start: Callable[[int], Generator[None, None, float]]) -> Pair:
    """Long runs alternate, so that both meet the same load."""
    times: dict[int, float] = {}
    with ExitStack() as stack:
        runs = {
            side: stack.enter_context(closing(start(side))) for side in random.sample((0, 1), 2)
        }
        while len(times) < 2:
            for side in [side for side in runs if side not in times]:
                try:
                    next(runs[side])
                except StopIteration as ended:
                    times[side] = ended.value
                except PermbenchError as error:
                    harnesses.close()  # the other side is still suspended
                    raise SideError(side, error) from None
    return times[0], times[1]


def locate_slice(job: Job, harness: Harness) -> float | None:
    """A slice of a contender without an order, scaled to all n!. Its visiting build finds how far
    it came. Both are left half way, so the process is not to be used again."""
    sample = harness.sample(slice_request(job.asked, LOCATED_SLICE_S))
    most = round(_MOST_VISITS_PER_S * LOCATED_SLICE_S)
    if job.expected_s:
        most = min(most, math.ceil(8 * job.asked.items * LOCATED_SLICE_S / job.expected_s))
    done = sample.permutations or harness.visits_before(job.asked, sample.label, most)
    return sample.cpu_s * job.asked.items / done if done else None


@dataclass(frozen=True)
class Trial:
    """One aspect of one benchmark."""

    name: str
    sides: Sides
    pairs_per_layout: int = 3
    short: Sides | None = None  # for the rest of a run: the same contender at a small n

    def pair(self, harnesses: Harnesses, layout: int) -> Pair:
        sides, slicing = self.sides, self.sides[0].slicing
        if self.short:
            first = self._anywhere()
            return _back_to_back(
                lambda side: self._rest(side, harnesses.of(sides[side], layout), first)
            )
        if slicing == LOCATED:
            return _back_to_back(lambda side: self._located(sides[side], layout, harnesses.core))
        if slicing == RANGE:
            first = self._anywhere()
            return _back_to_back(
                lambda side: sides[side].part(harnesses.of(sides[side], layout), first)
            )
        if slicing == TIMER or sides[0].whole_s < SHORTEST_TURN_TAKER_S:
            return _back_to_back(lambda side: sides[side].burst(harnesses.of(sides[side], layout)))
        return in_turns(
            harnesses,
            lambda side: sides[side].whole_in_turns(harnesses.of(sides[side], layout), TURN_S),
        )

    def _anywhere(self) -> int:
        return random.randrange(self.sides[0].asked.items - self.sides[0].part_size + 1)

    def _rest(self, side: int, harness: Harness, first: int) -> float:
        """Calls over the ranks from `first` and the last ranks of the real n, and a whole run of a
        small n. Between them they pass through set-up, tidying and the end of every loop."""
        assert self.short
        job = self.sides[side]
        seconds = self.short[side].whole(harness).cpu_s
        if job.part_size:
            for start in (first, job.asked.items - job.part_size):
                seconds += job.part(harness, start) * job.part_size / job.asked.items
        return seconds

    @staticmethod
    def _located(job: Job, layout: int, core: int) -> float:
        for _ in range(_LOCATING_TRIES):
            with job.harness(layout, core) as harness:
                if seconds := locate_slice(job, harness):
                    return seconds
        raise PermbenchError("its array stopped showing how far it had come")
