"""Decides how many rounds a run takes, and which jobs share a core in them."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from permbench.measure.job import Job, ProcessJob
from permbench.measure.rounds import Benchmark, Group
from permbench.measure.scheduler import Batch, Scheduler
from permbench.measure.settings import Settings
from permbench.published import TABLE_2
from permbench.results.model import LAYOUTS

_OVERHEAD_S = 0.003  # starting and ending a sample's process
# A sample lasts at least this share of the longest that it is compared with. With only a few turns
# in a long round, it would meet only a few moments of the round's load.
_LEAST_SHARE = 0.05
_MOST_AT_ONCE = 256  # the most processes that take turns on one core
# `perm` has one layout and gives only a second opinion, so hyperfine runs in few of the rounds.
_ROUNDS_FOR_HYPERFINE = 2 * LAYOUTS


@dataclass(frozen=True)
class Effort:
    """How much a run measures."""

    least_rounds: int  # these rounds are taken whatever they cost
    most_rounds: int
    budget_s: float = 0  # for one build; several get this times the root of their number

    @staticmethod
    def of(settings: Settings) -> "Effort":
        if settings.rounds:
            return Effort(settings.rounds, settings.rounds)
        return QUICK if settings.quick else USUAL


QUICK = Effort(LAYOUTS, 48, 8)  # verifying, counting and drawing take the rest of 15 s
USUAL = Effort(2 * LAYOUTS, 128, 27)  # two runs in each layout show the scatter within it


def grouped(jobs: list[Job], key: Callable[[Job], Hashable]) -> list[list[Job]]:
    """Groups the jobs that have equal keys, and keeps their order."""
    groups: dict[Hashable, list[Job]] = {}
    for job in jobs:
        groups.setdefault(key(job), []).append(job)
    return list(groups.values())


def groups_of(jobs: list[Job]) -> list[list[Job]]:
    """Returns the groups of a round, and lengthens the shortest samples.

    All that take turns form one group. If they are too many for that, only those that are compared
    with each other stay together. The other jobs are grouped by case, to run back to back.
    """
    together = [job for job in jobs if job.takes_turns]
    contests = grouped(together, lambda job: job.asked.contest)
    for rivals in contests:
        longest_s = max(job.expected_s for job in rivals)
        for job in rivals:
            job.lengthen_to(_LEAST_SHARE * longest_s)
    singles = [job for job in jobs if not job.takes_turns]
    return [
        group[start : start + _MOST_AT_ONCE]
        for group in (contests if len(together) > _MOST_AT_ONCE else [together])
        for start in range(0, len(group), _MOST_AT_ONCE)
    ] + grouped(singles, lambda job: job.measurement.case)


def _period(benchmark: Benchmark) -> int:
    """The benchmark is sampled once in this many rounds."""
    return _ROUNDS_FOR_HYPERFINE if isinstance(benchmark, ProcessJob) else 1


class AnyPlan(Protocol):
    """The rounds of one run, of the generators or of a user's programs."""

    @property
    def expected_s(self) -> float: ...

    def carry_out(self, scheduler: Scheduler) -> None: ...


class Plan:
    """A series of rounds over the same groups of benchmarks. It always takes the effort's least
    rounds, and then goes on until the budget is spent or the most rounds are done."""

    def __init__(self, groups: Sequence[Group], effort: Effort, scheduler: Scheduler) -> None:
        self.benchmarks = [benchmark for group in groups for benchmark in group]
        self._groups, self._effort = groups, effort
        self._at_once = scheduler.rounds_at_once(self.benchmarks)
        builds = {benchmark.measurement.build for benchmark in self.benchmarks}
        self.budget_s = math.sqrt(len(builds)) * effort.budget_s

    def _time_of(self, rounds: int) -> float:
        return math.fsum(
            (benchmark.cost_s + _OVERHEAD_S)
            * math.ceil(rounds / (self._at_once if benchmark.takes_turns else _period(benchmark)))
            for benchmark in self.benchmarks
        )

    @property
    def expected_s(self) -> float:
        most_s = min(self.budget_s, self._time_of(self._effort.most_rounds))
        return max(most_s, self._time_of(self._effort.least_rounds))

    def due(self, done: int, out_of_time: bool) -> Batch:
        """Returns the rounds to take after `done` rounds, or none if the run is over."""
        has_failed = all(benchmark.measurement.error is not None for benchmark in self.benchmarks)
        if has_failed or (done >= self._effort.least_rounds and out_of_time):
            return []
        return [
            [[member for member in group if index % _period(member) == 0] for group in self._groups]
            for index in range(done, min(done + self._at_once, self._effort.most_rounds))
        ]

    def carry_out(self, scheduler: Scheduler) -> None:
        scheduler.run(self.due, self.budget_s)


def for_hyperfine(jobs: list[Job]) -> list[Job]:
    """Returns jobs that time Table 2's rows again as processes, at their largest n."""
    rows = [
        job
        for job in jobs
        if job.asked.generator in TABLE_2 and job.asked.workload == "barrier"
        and job.asked.threads == 1
    ]  # fmt: skip
    largest = max((job.asked.n for job in rows), default=0)
    return [ProcessJob.of(job) for job in rows if job.asked.n == largest]


def wall_clock_bases(jobs: list[Job]) -> list[Job]:
    """Returns a one-thread job for each case that runs with threads. It is timed as those are,
    unpinned and by the wall clock, so that the gain from threads is a fair ratio."""
    threaded = {
        (job.measurement.build, replace(job.measurement.case, threads=1))
        for job in jobs
        if job.asked.threads > 1
    }
    return [
        replace(job, measurement=job.measurement.empty(), needs_all_cores=True)
        for job in jobs
        if (job.measurement.build, job.measurement.case) in threaded
    ]
