"""Times what `explain` counts, so that the counts can be read beside a time."""

from dataclasses import dataclass
from typing import ClassVar

from permbench.measure import own_work, pilot
from permbench.measure.counting import stretch
from permbench.measure.harness import Sample
from permbench.measure.job import Job
from permbench.measure.parts import SLICE_S
from permbench.measure.scheduler import Round, Scheduler
from permbench.results.cases import Kernel, Unrolled
from permbench.results.model import LAYOUTS, Method

_FEWEST_ROUNDS, _MOST_ROUNDS, _BUDGET_S = LAYOUTS, 8 * LAYOUTS, 3
# Given to count_start as the slowdown, this limits a range of ranks to (short n)! permutations.
_SHORTEST_RANGE = 100


@dataclass(frozen=True)
class _Start:
    """A sampler that times the start of the real call, in a new process each time."""

    method: ClassVar[Method] = Method.PART

    def cost_s(self, job: Job) -> float:
        return SLICE_S

    def take(self, job: Job, current: Round) -> float:
        def run(request: str) -> tuple[Sample, float]:
            with job.harness(len(job.measurement.samples_s) % LAYOUTS, current.core) as harness:
                sample = harness.sample(request)
            return sample, sample.cpu_s

        slowdown = _SHORTEST_RANGE if isinstance(job.asked, Kernel | Unrolled) else 1
        done, seconds = stretch.count_start(job, SLICE_S, slowdown, run)
        return seconds * job.asked.items / done


def time_side_by_side(jobs: list[Job], scheduler: Scheduler) -> None:
    """Samples the jobs in shared rounds, into their measurements. They must already be verified."""
    for job in jobs:
        job.end_state = None
        if job.asked.n > job.asked.short_n:
            job.sampler, job.measurement.method = _Start(), _Start.method
        else:
            with job.harness() as harness:
                pilot.time_whole(job, harness, own_work.expected_s(job) if job.has_own_work else 0)

    def due(done: int, out_of_time: bool) -> list[list[Job]]:
        return [jobs] if done < (_FEWEST_ROUNDS if out_of_time else _MOST_ROUNDS) else []

    scheduler.run(due, _BUDGET_S)
