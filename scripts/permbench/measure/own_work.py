"""Finds what a user's workload costs, and the answer that every contender must give with it.

Both come from plain runs, which visit one permutation at a time. The user's code is called only at
the n that was asked for.
"""

import math
import statistics
from dataclasses import replace

from permbench.measure.harness import REFERENCE, forecast_request
from permbench.measure.job import SAMPLE_S, Job
from permbench.measure.solution import Solution

# The cost may vary with the permutation, so it is sampled at this many places among the ranks.
_PLACES = 16


def expected_s(job: Job) -> float:
    """Forecasts the time of a plain run over all n! permutations, from short ranges of ranks."""
    case = replace(job.asked, generator=REFERENCE, threads=1)
    ranks = math.factorial(case.n)
    places = min(_PLACES, ranks)
    stride, count = ranks // places, 1
    with job.launcher.harness() as harness:
        while True:
            requests = (forecast_request(case, place * stride, count) for place in range(places))
            samples = list(map(harness.sample, requests))
            # Waiting counts only if most ranges do it, as a single wait may be the machine's load.
            waited_s = statistics.median(max(sample.real_s - sample.cpu_s, 0) for sample in samples)
            spent_s = math.fsum(sample.cpu_s + waited_s for sample in samples)
            if spent_s >= SAMPLE_S or count == stride:
                return spent_s * ranks / (places * count)
            count = min(4 * count, stride)


def solve(job: Job, plain_run_s: float) -> Solution:
    """Finds the workload's right answer by a plain run, expected to take `plain_run_s`."""
    with job.launcher.harness() as harness:
        reply = harness.solve(job.asked, plain_run_s)
    entries = job.launcher.own_work.files[job.measurement.case.workload].entries
    return Solution(reply["answer"], float(reply["rounding"]), reply["permutation"], entries)
