"""Chooses how the gate measures a benchmark: the same way on both sides."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from permbench.errors import PermbenchError
from permbench.gate.sequential import Trial
from permbench.measure import pilot
from permbench.measure.harness import Catalog
from permbench.measure.job import SAMPLE_S, Job, WholeCall
from permbench.measure.parts import RankRange
from permbench.measure.scheduler import Round
from permbench.results.cases import (
    Operation,
)
from permbench.results.model import Measurement

_Found = TypeVar("_Found")
Sides = tuple[Job, Job]

# The least slowdowns that count in the parts that slices do not see, which get few samples.
_OF_THE_REST = 0.10
_OF_A_WHOLE_RUN = 0.25  # one process can be nearly this slow throughout
_WORTH_THE_REAL_N_S = 0.12  # a whole run as short as this keeps its n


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


def _on_both(sides: Sides, action: Callable[[Job], _Found]) -> tuple[_Found, _Found]:
    return on_side(0, lambda: action(sides[0])), on_side(1, lambda: action(sides[1]))


@dataclass(eq=False)
class _Rest:
    """A whole run at a small n, and calls over random ranks and the last ranks of the real n.
    Between them they pass through set-up, tidying and the end of every loop."""

    measurement: Measurement
    short: Job
    real: Job
    ranks: RankRange | None  # if it takes ranges
    needs_all_cores: bool = False

    def sample(self, current: Round) -> float:
        seconds, harness = self.short.sample(current), self.short.harness_in(current)
        for place in (current.place, 1):
            seconds += self.ranks.seconds_at(place, self.real, harness) if self.ranks else 0
        return seconds


@dataclass(frozen=True)
class Method:
    description: str
    sides: Sides
    trials: list[Trial]  # the benchmark itself, then perhaps the rest of its run
    whole_run: Trial | None  # at the real n, if the trials leave most of that run unseen


def _whole(sides: Sides, n: int, current: Round) -> Sides:
    def at_n(job: Job) -> Job:
        whole, harness = job.sampled_by(WholeCall()), job.harness_in(current)
        whole.asked = case = replace(job.asked, n=n)
        pilot.time_whole(whole, harness)
        if case.needs_counting:
            whole.end_state = harness.count(case, whole.expected_s)
            whole.prove_timed_code()
        return whole

    old, new = _on_both(sides, at_n)
    old.measurement.iterations = new.measurement.iterations = math.ceil(SAMPLE_S / old.expected_s)
    return old, new


def _prepare(job: Job, current: Round) -> Catalog:
    harness = job.harness_in(current)
    catalog = harness.catalog()
    pilot.time_whole(job, harness)
    # What a short slice misses, it misses on both sides.
    pilot.estimate_if_possible(job, harness, catalog, slice_s=SAMPLE_S)
    return catalog


def _largest_n(sides: Sides, least_n: int, longest_s: float) -> int:
    case, slower_s = sides[0].asked, max(each.expected_s for each in sides)
    if isinstance(case, Operation) or sides[0].expected_s <= _WORTH_THE_REAL_N_S:
        return case.n
    sizes = range(least_n, case.n + 1)
    return max(
        (n for n in sizes if slower_s * math.factorial(n) / case.items <= longest_s),
        default=least_n,
    )


def choose(sides: Sides, current: Round, threshold: float, longest_s: float) -> Method:
    """What cannot be sliced on both sides is timed whole, at the largest n that takes no more than
    `longest_s`, unless the real n is nearly as quick. Raises SideError."""
    catalogs = _on_both(sides, lambda job: _prepare(job, current))
    old, new = sides
    case, named = old.asked, old.measurement.case
    short_n = case.short_n
    ranges = isinstance(case, Operation) or catalogs[1].contenders[case.generator].takes_ranges
    whole_run = None
    if not ranges:
        runs = _on_both(sides, lambda job: replace(job.sampled_by(WholeCall()), end_state=None))
        whole_run = Trial(named.name, runs, max(threshold, _OF_A_WHOLE_RUN), "in whole runs")
    if old.measurement.is_estimate and type(old.sampler) is type(new.sampler):
        new.sampler = old.sampler
        ranks = RankRange.lasting(old, SAMPLE_S / 3) if ranges else None
        before, after = (
            _Rest(short.measurement, short, job, ranks)
            for job, short in zip(sides, _whole(sides, short_n, current), strict=True)
        )
        part = "in set-up, in the middle or at the end of a run"
        rest = Trial(named.name, (before, after), max(threshold, _OF_THE_REST), part)
        return Method("estimate", sides, [Trial(named.name, sides, threshold), rest], whole_run)
    n = _largest_n(sides, short_n, longest_s)
    whole = _whole(sides, n, current)
    trials = [Trial(replace(named, n=n).name, whole, threshold)]
    if n == case.n:
        return Method("whole", whole, trials, None)
    cause = (
        "it cannot be estimated"
        if catalogs[0].even_workloads
        else "the base is too old for estimates"
    )
    return Method(f"whole at n = {n}, as {cause}", whole, trials, whole_run)
