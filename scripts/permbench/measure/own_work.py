"""A user's workload: what it costs, and the answer that every contender must give.

Both come from one generator. The user's code is called only at the n that was asked for.
"""

import math
from dataclasses import replace

from permbench.measure.harness import part_request, time_request
from permbench.measure.job import REFERENCE, SAMPLE_S, Job

_PLACES = 16  # spread over all ranks, since the cost may vary with the permutation


def expected_s(job: Job) -> float:
    """For all n! permutations, roughly."""
    case = replace(job.asked, generator=REFERENCE, threads=1)
    places = min(_PLACES, case.items)
    stride, count = case.items // places, 1
    with job.programs.harness() as harness:
        while True:
            requests = (part_request(case, place * stride, count) for place in range(places))
            spent_s = math.fsum(harness.sample(request).cpu_s for request in requests)
            if spent_s >= SAMPLE_S or count == stride:
                return spent_s * case.items / (places * count)
            count = min(4 * count, stride)


def answer(job: Job) -> str:
    """It takes a whole run."""
    case = replace(job.asked, generator=REFERENCE, threads=1)
    with job.programs.harness() as harness:
        return harness.sample(time_request(case, 1), job.expected_s).answer
