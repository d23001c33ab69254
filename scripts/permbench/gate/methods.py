"""Chooses how the gate measures a benchmark: the same way on both sides."""

import functools
import math
import statistics
from dataclasses import dataclass, replace

from permbench.gate.trials import (
    LOCATED,
    SHORTEST_TURN_TAKER_S,
    Sides,
    Trial,
    locate_slice,
    on_side,
)
from permbench.measure import pilot
from permbench.measure.harness import Catalog
from permbench.measure.job import BURST_S, Job
from permbench.measure.roster import Harnesses
from permbench.results.model import LIMIT_FORM, OPERATION

REST = " (rest)"
_LOCATED_WANTED, _LOCATED_TRIED = 3, 12
_WORTH_THE_REAL_N_S = 0.12


@dataclass(frozen=True)
class Method:
    trials: list[Trial]  # the benchmark itself, then perhaps the rest of its run
    description: str
    unseen: Sides | None = None  # at the real n, if the trials leave most of that run unseen


def _at(job: Job, n: int, harnesses: Harnesses) -> Job:
    """The job as whole runs at n."""
    case = replace(job.asked, n=n)
    whole = replace(job, asked=case, measurement=replace(job.measurement), slicing="")
    whole.expected_s = pilot.from_short_run(whole, harnesses.of(job))
    if not case.order and case.form not in (OPERATION, LIMIT_FORM):
        whole.end_state = harnesses.of(job).count(case, whole.expected_s)
        whole.prove_timed_code()
    return whole


def _whole(sides: Sides, n: int, harnesses: Harnesses) -> Sides:
    old, new = (on_side(at, functools.partial(_at, sides[at], n, harnesses)) for at in (0, 1))
    old.measurement.iterations = new.measurement.iterations = math.ceil(BURST_S / old.expected_s)
    return old, new


def _can_be_located(job: Job, core: int) -> bool:
    found = []
    for _ in range(_LOCATED_TRIED):
        with job.harness(core=core) as harness:
            if seconds := locate_slice(job, harness):
                found.append(seconds)
        if len(found) == _LOCATED_WANTED:
            job.expected_s = statistics.median(found)
            return True
    return False


def _prepare(job: Job, catalog: Catalog, harnesses: Harnesses) -> None:
    pilot.prepare(job, harnesses.of(job), catalog)
    case = job.asked
    is_long = job.expected_s > 0.1 and case.workload in catalog.even_workloads
    if is_long and not case.order and not job.slicing and _can_be_located(job, harnesses.core):
        job.slicing = LOCATED
        job.prove_timed_code()


def choose(
    sides: Sides, catalogs: tuple[Catalog, Catalog], harnesses: Harnesses, longest_s: float
) -> Method:
    """What cannot be sliced on both sides is timed whole, at the largest n that takes no more than
    `longest_s`, unless the real n is nearly as quick. Raises SideError."""
    for at in (0, 1):
        on_side(at, functools.partial(_prepare, sides[at], catalogs[at], harnesses))
    old, new = sides
    case, named = old.asked, old.measurement.case
    short_n = min(case.n, pilot.short_n(case.form))
    ranges = case.form == OPERATION or catalogs[1].contenders[case.generator].takes_ranges
    unseen = None if ranges else sides
    if old.slicing and old.slicing == new.slicing:
        new.part_size = old.part_size
        rest = [replace(job, part_size=old.part_size // 3 if ranges else 0) for job in sides]
        trials = [
            Trial(named.name, sides, 1 if old.slicing == LOCATED else 3),
            Trial(named.name + REST, (rest[0], rest[1]), 1, _whole(sides, short_n, harnesses)),
        ]
        return Method(trials, "sampled", unseen)
    n, slower_s = case.n, max(old.expected_s, new.expected_s)
    while (
        case.form != OPERATION
        and old.expected_s > _WORTH_THE_REAL_N_S
        and n > short_n
        and slower_s * math.factorial(n) / case.items > longest_s
    ):
        n -= 1
    whole = _whole(sides, n, harnesses)
    trial = Trial(
        replace(named, n=n).name, whole, 3 if whole[0].whole_s < SHORTEST_TURN_TAKER_S else 1
    )
    if n == case.n:
        return Method([trial], "whole")
    cause = (
        "the base is too old for slices" if not catalogs[0].even_workloads else "it has no slices"
    )
    return Method([trial], f"whole at n = {n}, as {cause}", unseen)
