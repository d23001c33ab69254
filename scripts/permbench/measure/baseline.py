"""Chooses the faster of the two builds of std::next_permutation, which speeds are set against."""

import operator
import statistics
from dataclasses import replace

from permbench.measure.harness import STEADY_BASELINE
from permbench.measure.job import SAMPLE_S, Job
from permbench.measure.plan import Effort, Plan
from permbench.measure.scheduler import Scheduler
from permbench.results.model import LAYOUTS

_LARGEST_N = 10  # enough for the loop to dominate
_EFFORT = Effort(LAYOUTS, 3 * LAYOUTS, 1)


def _race(job: Job, scheduler: Scheduler) -> tuple[list[Job], Plan]:
    """A user's workload is called only at the n that was asked for."""
    n = job.asked.n if job.has_own_work else min(job.asked.n, _LARGEST_N)
    usual, steady = rivals = [job.at(n), job.at(n)]
    steady.asked = replace(usual.asked, generator=STEADY_BASELINE)
    for rival in rivals:
        rival.lengthen_to(SAMPLE_S)
    return rivals, Plan([rivals], _EFFORT, scheduler)


def race_s(job: Job, scheduler: Scheduler) -> float:
    """Returns how long `choose` will take."""
    return _race(job, scheduler)[1].expected_s


def choose(job: Job, scheduler: Scheduler) -> None:
    """Lets the two builds take turns, and gives the job the faster one. These samples are then
    discarded, so that the choice does not bias the result."""
    steady = replace(job.asked, generator=STEADY_BASELINE)
    with job.harness() as harness:
        harness.verify(steady)
    rivals, race = _race(job, scheduler)
    scheduler.run(race.due, race.budget_s)
    usual_s, steady_s = (rival.measurement.samples_s for rival in rivals)
    if usual_s and steady_s and statistics.median(map(operator.truediv, steady_s, usual_s)) < 1:
        job.asked = steady
