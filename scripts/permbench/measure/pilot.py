"""Finds out how long a job takes, and chooses how it is sampled."""

import itertools
import math
import statistics
from dataclasses import replace

from permbench.measure.harness import RANGE, TIMER, Catalog, Harness, time_request
from permbench.measure.job import SAMPLE_S, Job
from permbench.measure.parts import SLICE_S, RankRange, Slice
from permbench.results.cases import Pruned

_SLICES_WANTED, _SLICES_TRIED = 3, 100  # on a crowded core, most slices lose half their time


def time_whole(job: Job, harness: Harness, own_work_s: float = 0) -> None:
    """Prepares a job to be timed whole, by setting its expected time from a short run.

    The short run leaves out a user's workload, whose cost is `own_work_s`. A call that is too short
    for the clock gets several iterations.
    """
    if isinstance(job.asked, Pruned):  # only the search itself shows how much it skips
        job.expected_s = harness.sample(time_request(job.asked, 1), job.asked.n * own_work_s).cpu_s
    else:
        case = replace(job.asked, workload="barrier") if job.has_own_work else job.asked
        case = replace(case, n=case.short_n, threads=1)
        short_s = statistics.median(harness.sample(time_request(case, 1)).cpu_s for _ in range(3))
        job.expected_s = short_s * job.asked.items / case.items + own_work_s
    job.needs_all_cores = job.asked.threads > 1
    job.measurement.iterations = math.ceil(job.asked.threads * SAMPLE_S / job.expected_s)


def estimate_if_possible(
    job: Job, harness: Harness, catalog: Catalog, slice_s: float = SLICE_S
) -> None:
    """Switches a job to timing parts of a run, if those can stand for the whole.

    `time_whole` must have prepared the job. The choice goes by n and not by time, so that every run
    of one command chooses alike.
    """
    case = job.asked
    if case.n == case.short_n or case.threads > 1 or case.workload not in catalog.even_workloads:
        return
    slicing = catalog.contenders[case.generator].slicing
    if slicing == RANGE:
        job.sampler = RankRange.lasting(job)
    elif slicing == TIMER:
        attempts = (Slice(slice_s).attempt(job, harness) for _ in range(_SLICES_TRIED))
        times_s = list(itertools.islice(filter(None, attempts), _SLICES_WANTED))
        # With fewer, the array too seldom shows how far the call came, so the job stays whole.
        if len(times_s) == _SLICES_WANTED:
            job.sampler, job.expected_s = Slice(slice_s), statistics.median(times_s)
    job.measurement.method = job.sampler.method
