"""Finds out how a job can be timed, and how long that takes."""

import itertools
import math
import statistics
from collections.abc import Callable
from dataclasses import replace

from permbench.measure.harness import RANGE, TIMER, Catalog, Harness, time_request
from permbench.measure.job import SAMPLE_S, Job
from permbench.results.model import SAMPLED

_SLICES_WANTED, _SLICES_TRIED = 3, 100  # on a crowded core, most slices lose half their time


def from_short_run(job: Job, harness: Harness) -> float:
    """Without a user's workload, whose cost is unknown."""
    case = replace(job.asked, workload="barrier") if job.has_own_work else job.asked
    case = replace(case, n=case.short_n, threads=1)
    short_s = statistics.median(harness.sample(time_request(case, 1)).cpu_s for _ in range(3))
    return short_s * job.asked.items / case.items


def from_slices(attempt: Callable[[], float | None]) -> float | None:
    """None where the array too seldom tells how far the call has come."""
    attempts = (attempt() for _ in range(_SLICES_TRIED))
    found = list(itertools.islice(filter(None, attempts), _SLICES_WANTED))
    return statistics.median(found) if len(found) == _SLICES_WANTED else None


def prepare(job: Job, harness: Harness, catalog: Catalog, own_work_s: float = 0) -> None:
    """Sets how the job is sampled, its expected time, and its measurement's method."""
    case = job.asked
    can_slice = case.workload in catalog.even_workloads and case.threads == 1
    slicing = catalog.contenders[case.generator].slicing if can_slice else ""
    by_timer = from_slices(lambda: job.try_slice(harness)) if slicing == TIMER else None
    job.expected_s = by_timer or from_short_run(job, harness) + own_work_s
    job.part_size = min(math.ceil(case.items * SAMPLE_S / job.expected_s), case.items)
    job.needs_all_cores = case.threads > 1
    if (by_timer or slicing == RANGE) and job.expected_s >= 2 * job.slice_s:
        job.slicing, job.measurement.method = slicing, SAMPLED
    else:
        job.measurement.iterations = math.ceil(case.threads * SAMPLE_S / job.expected_s)
