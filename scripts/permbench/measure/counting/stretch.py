"""Chooses the stretch at the start of a call that perf or Valgrind counts."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from permbench.errors import PermbenchError
from permbench.measure.harness import RANGE, Sample, part_request, slice_request, time_request
from permbench.measure.job import Job
from permbench.measure.programs import catalog_of
from permbench.results.model import Counts

_Found = TypeVar("_Found")
_TRIES = 12
_MOST_VISITS_PER_S = 2e9  # no visit through a pointer is faster


@dataclass(frozen=True)
class Profile:
    """The result of counting one job."""

    counts: Counts
    permutations: int  # how many were counted, from the start of the call
    # How often each instruction ran, by file and address. Only Valgrind fills this in.
    executed: dict[tuple[Path, int], int] = field(default_factory=dict)

    @property
    def whole(self) -> bool:
        return self.permutations == math.factorial(self.counts.n)


def count_start(
    job: Job, length_s: float, slowdown: float, run: Callable[[str], tuple[Sample, _Found]]
) -> tuple[int, _Found]:
    """Has `run` carry out a request for the start of the job's call. Returns how many permutations
    that covered, and what `run` found. Under `run`, the code is `slowdown` times as slow."""
    case = job.asked
    short = math.factorial(case.short_n)
    if case.items <= short:
        return case.items, run(time_request(case, 1))[1]
    if catalog_of(job.programs, load=job.load).contenders[case.generator].slicing == RANGE:
        size = min(short * max(round(100 / slowdown), 1), case.items)
        return size, run(part_request(case, 0, size))[1]
    for _ in range(_TRIES):
        sample, found = run(slice_request(case, length_s))
        done = sample.permutations
        if not done and not case.order:
            # Each search needs a new process, as it abandons a candidate in the middle of a call.
            with job.harness() as harness:
                most = round(_MOST_VISITS_PER_S * length_s / slowdown)
                done = harness.visits_before(case, sample.label, most)
        if done:
            return done, found
    raise PermbenchError(
        f"the array of {job.measurement.case.generator} never shows how far it has come, so it "
        f"can only be counted whole; choose -n {case.short_n} or less"
    )


def profile_of(job: Job, source: str, done: int, totals: dict[str, float]) -> Profile:
    """Turns the totals over `done` permutations into counts per permutation."""
    name = job.measurement.case.generator
    rates = {event: total / done for event, total in totals.items()}
    return Profile(Counts(name, job.programs.build.label, job.asked.n, source, **rates), done)
