"""Divides a run into stages, and decides each stage's budget and what its rounds sample."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

from permbench.measure.job import Job, WholeCall
from permbench.measure.parts import SLICE_S
from permbench.measure.probes import Probe
from permbench.measure.rows import Row
from permbench.measure.scheduler import Group
from permbench.measure.settings import Settings
from permbench.published import TABLE_2
from permbench.results.model import LAYOUTS, Measurement, Probes

_OVERHEAD_S = 0.001  # a sample's request, its probes, and its share of starting a process
_SHORT_SAMPLE_S, LONG_SAMPLE_S = 0.025, 0.5
_MOST_PASSES = 4  # the most samples of one short job in a round


@dataclass(frozen=True)
class Effort:
    """How much a run measures."""

    least_rounds: int  # these rounds are taken whatever they cost
    rounds: int  # the aim, counting only the rounds in which a benchmark had the core alone
    budget_s: float  # for each build
    # A case is timed whole if its n is at most this far above its `short_n`. Otherwise it is
    # estimated, where that is possible.
    whole_reach: int = 0


# The noisiest ratio varies by 8% a round. 48 rounds then give ±2.5%, and 128 give ±1.5%.
QUICK = Effort(LAYOUTS, 48, 7)  # verifying, counting and drawing take the rest of 15 s
# Two runs in each layout show the scatter within it. A textbook generator is whole up to n = 12.
USUAL = Effort(2 * LAYOUTS, 128, 27, whole_reach=3)
GRID = Effort(LAYOUTS, 24, 17)


def effort_of(settings: Settings) -> Effort:
    return QUICK if settings.quick else USUAL


def _round_s(groups: Sequence[Sequence[Job | Row]]) -> float:
    return sum((job.cost_s + _OVERHEAD_S) / job.period for group in groups for job in group)


def grouped(jobs: list[Job], key: Callable[[Job], Hashable]) -> list[list[Job]]:
    """Groups the jobs that have equal keys, and keeps their order."""
    groups: dict[Hashable, list[Job]] = {}
    for job in jobs:
        groups.setdefault(key(job), []).append(job)
    return list(groups.values())


def rounds_alone(measurement: Measurement, probes: Probes) -> int:
    """Counts the rounds in which some sample had the core alone. Without usable probe readings,
    every round counts."""
    if probes.problem or not measurement.widths:
        return len(measurement.samples_s)
    return sum(any(map(probes.is_alone, widths)) for widths in measurement.widths)


@dataclass(frozen=True)
class Stage:
    """A series of rounds over the same groups of benchmarks.

    It always takes `least_rounds`. It then goes on until the budget is spent, or until each
    benchmark has had the core alone in `rounds` rounds.
    """

    groups: Sequence[Sequence[Job | Row]]
    least_rounds: int
    rounds: int = 0
    budget_s: float = 0

    def _round(self) -> list[Sequence[Job | Row]]:
        """Lists the groups of one round. If long jobs leave time for only a few rounds, the short
        jobs are listed several times, so that they still get enough samples."""
        short = [
            group
            for group in self.groups
            if all(isinstance(job, Job) and job.cost_s <= _SHORT_SAMPLE_S for job in group)
        ]
        long_s = _round_s(self.groups) - _round_s(short)
        # This is the share of the stage that one round takes.
        share = long_s / self.budget_s if self.budget_s else 1 / self.least_rounds
        passes = min(math.ceil(QUICK.rounds * share), _MOST_PASSES)
        return [*self.groups] + short * (passes - 1)

    @property
    def expected_s(self) -> float:
        round_s = _round_s(self._round())
        return max(min(self.budget_s, 2 * self.rounds * round_s), self.least_rounds * round_s)

    def due(self, probe: Probe, done: int, out_of_time: bool) -> Sequence[Group]:
        """Returns the groups to sample after `done` rounds, or none if the stage is over."""
        healthy = [job for group in self.groups for job in group if job.measurement.error is None]
        has_enough = all(
            job.period * rounds_alone(job.measurement, probe.found) >= self.rounds
            for job in healthy
        )
        if not healthy or (done >= self.least_rounds and (out_of_time or has_enough)):
            return []
        return [[job for job in group if done % job.period == 0] for group in self._round()]


def stage(
    groups: Sequence[Sequence[Job | Row]], effort: Effort, chosen_rounds: int | None
) -> Stage:
    """Plans a stage. `chosen_rounds` is the user's --rounds, which replaces the budget."""
    if chosen_rounds:
        return Stage(groups, chosen_rounds)
    builds = len({job.measurement.build for group in groups for job in group})
    return Stage(groups, effort.least_rounds, effort.rounds, builds * effort.budget_s)


def for_hyperfine(jobs: list[Job]) -> list[Job]:
    """Returns jobs that time Table 2's rows again as processes, at the largest n at which they are
    timed whole."""
    rows = [
        job
        for job in jobs
        if job.asked.generator in TABLE_2 and job.asked.workload == "barrier"
        and job.asked.threads == 1 and not job.measurement.is_estimate
    ]  # fmt: skip
    largest = max((job.asked.n for job in rows), default=0)
    return [job.under_hyperfine() for job in rows if job.asked.n == largest]


def wall_clock_bases(jobs: list[Job]) -> list[Job]:
    """Returns a one-thread job for each case that runs with threads. It is timed as those are,
    unpinned and by the wall clock, so that the gain from threads is a fair ratio."""
    threaded = {
        (job.measurement.build, replace(job.measurement.case, threads=1))
        for job in jobs
        if job.asked.threads > 1
    }
    return [
        replace(job.sampled_by(WholeCall(), SLICE_S), needs_all_cores=True)
        for job in jobs
        if (job.measurement.build, job.measurement.case) in threaded
    ]
