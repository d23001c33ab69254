"""How a run spends its time: its stages, their budgets, and what each round of them takes."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

from permbench.measure.job import LONGEST_UNBROKEN_S, SLICE_S, Job
from permbench.measure.probes import Probe
from permbench.measure.scheduler import Group
from permbench.published import SPELLINGS, TABLE_2
from permbench.results.model import (
    GOOGLE_BENCHMARK,
    HYPERFINE,
    LAYOUTS,
    SAMPLED,
    Measurement,
    Probes,
)

_OVERHEAD_S = 0.001  # of a sample: the request, the probes, and its share of a new process
_SHORTEST_WHOLE_RUN_S = 0.2
_MOST_PASSES = 4


@dataclass(frozen=True)
class Effort:
    """The seconds are for each build, and the rounds are those with the core alone."""

    rounds: int
    budget_s: float
    grid_rounds: int
    grid_s: float
    whole_runs_s: float


# The noisiest ratio varies by 8% a round. 48 rounds then give ±2.5%, and 128 give ±1.5%.
QUICK = Effort(48, 9.5, 24, 17, 2)
USUAL = Effort(128, 27, 24, 18, 50)


def _cost_s(benchmarks: Sequence[Job]) -> float:
    return sum(each.cost_s + _OVERHEAD_S for each in benchmarks)


def grouped(benchmarks: list[Job], key: Callable[[Job], Hashable]) -> list[list[Job]]:
    groups: dict[Hashable, list[Job]] = {}
    for each in benchmarks:
        groups.setdefault(key(each), []).append(each)
    return list(groups.values())


def rounds_alone(measurement: Measurement, probes: Probes) -> int:
    """Without readings, every round counts."""
    if probes.problem or not measurement.widths:
        return len(measurement.samples_s)
    return sum(any(map(probes.is_alone, widths)) for widths in measurement.widths)


@dataclass(frozen=True)
class Stage:
    """Goes on until each benchmark has had the core alone in `rounds` rounds, or the budget ends.
    Without a budget it takes just that many."""

    groups: list[list[Job]]
    rounds: int
    budget_s: float | None = None

    def _round(self) -> list[list[Job]]:
        """Where the rounds are few, the short benchmarks are sampled several times in each."""
        short = [g for g in self.groups if max(each.cost_s for each in g) <= LONGEST_UNBROKEN_S]
        long_s = sum(map(_cost_s, self.groups)) - sum(map(_cost_s, short))
        each_round = long_s / self.budget_s if self.budget_s else 1 / self.rounds  # of the stage
        passes = min(math.ceil(QUICK.rounds * each_round), _MOST_PASSES)
        return self.groups + short * (passes - 1)

    @property
    def expected_s(self) -> float:
        round_s = sum(map(_cost_s, self._round()))
        if self.budget_s is None:
            return self.rounds * round_s
        return max(min(self.budget_s, 2 * self.rounds * round_s), LAYOUTS * round_s)

    def due(self, probe: Probe, done: int, out_of_time: bool) -> Sequence[Group]:
        healthy = [e.measurement for g in self.groups for e in g if e.measurement.error is None]
        if self.budget_s is None:
            is_over = done >= self.rounds
        else:
            has_enough = all(rounds_alone(each, probe.found) >= self.rounds for each in healthy)
            is_over = done >= LAYOUTS and (out_of_time or has_enough)
        return [] if is_over or not healthy else self._round()


def whole_runs(jobs: list[Job], effort: Effort, *, required: int, hyperfine: bool) -> list[Stage]:
    """The whole runs that check the figures: by hyperfine, of the library, and of the rest. The
    first `required` of these are always made, and the others if they fit. Before those, Table 2's
    rows get all layouts, if that fits."""
    sampled = [job for job in jobs if job.measurement.method == SAMPLED]
    twins = [job.whole_twin(GOOGLE_BENCHMARK, _SHORTEST_WHOLE_RUN_S) for job in sampled]
    outside = [job for job in twins if job.asked.shows_load]
    rows = [
        job
        for job in jobs
        if job.asked.generator in TABLE_2 and job.asked.workload == "barrier"
        and job.cost_s <= LONGEST_UNBROKEN_S and job.asked.threads == 1 and hyperfine
    ]  # fmt: skip
    largest = max((job.asked.n for job in rows), default=0)
    kinds = [
        [job.whole_twin(HYPERFINE) for job in rows if job.asked.n == largest],
        [job for job in twins if job not in outside],
        outside,
    ]
    room_s = effort.whole_runs_s * len({job.measurement.build for job in jobs})
    once = [job for kind in kinds[:required] for job in kind]
    in_all_layouts: list[Job] = []

    def fit(more: list[Job]) -> bool:
        return _cost_s(once + (LAYOUTS - 1) * in_all_layouts + more) <= room_s

    for names in reversed(SPELLINGS.values()):
        trio = [job for job in once if job in twins and job.asked.generator in names]
        in_all_layouts += trio if fit((LAYOUTS - 1) * trio) else []
    for kind in kinds[required:]:
        once += kind if fit(kind) else []
    return [
        Stage([[job] for job in once if job not in in_all_layouts], 1),
        Stage([[job] for job in in_all_layouts], LAYOUTS),
    ]


def wall_clock_bases(jobs: list[Job]) -> list[Job]:
    """For a gain from threads: the one-thread case again, timed just as the others are."""
    threaded = {
        (job.measurement.build, replace(job.measurement.case, threads=1))
        for job in jobs
        if job.asked.threads > 1
    }
    return [
        replace(job.whole_twin(shortest_s=SLICE_S), needs_all_cores=True)
        for job in jobs
        if (job.measurement.build, job.measurement.case) in threaded
    ]
