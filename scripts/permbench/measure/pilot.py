"""Finds out how a job can be timed, and how long that takes."""

import math
import random
import statistics
from contextlib import ExitStack
from dataclasses import replace

from permbench.measure.harness import RANGE, TIMER, Catalog, Harness, time_request
from permbench.measure.job import BURST_S, LONGEST_TURN_S, PART_S, Job, Kind
from permbench.measure.programs import STEADY_BASELINE
from permbench.results.model import LAYOUTS, LIMIT_FORM, OPERATION, SAMPLED, TUNED_FORMS

SHORTEST_WALL_SAMPLE_S = 0.01
_SHORTEST_SLICED_S = 0.01  # anything shorter is as quickly timed whole
_SLICES_WANTED, _SLICES_TRIED = 3, 24
_CONTEST_PAIRS = 6  # in each layout


def short_n(form: str) -> int:
    """The n at which one run of this form takes a few milliseconds, and dwarfs its set-up."""
    return 9 if form not in (*TUNED_FORMS, LIMIT_FORM) else 10 if form == "unrolled" else 11


def from_short_run(job: Job, harness: Harness) -> float:
    case = job.asked
    if case.form != OPERATION:
        case = replace(case, n=min(case.n, short_n(case.form)), threads=1)
    short_s = statistics.median(harness.sample(time_request(case, 1)).cpu_s for _ in range(3))
    return short_s * job.asked.items / case.items


def _from_slices(job: Job, harness: Harness) -> float | None:
    """None where the array too seldom tells how far the call has come."""
    found = []
    for _ in range(_SLICES_TRIED):
        if seconds := job.try_slice(harness):
            found.append(seconds)
        if len(found) == _SLICES_WANTED:
            return statistics.median(found)
    return None


def _part_size(job: Job, length_s: float) -> int:
    return min(math.ceil(job.asked.items * length_s / job.expected_s), job.asked.items)


def prepare(job: Job, harness: Harness, catalog: Catalog) -> None:
    """Sets the job's kind and expected time, and its measurement's method and iterations."""
    case = job.asked
    can_slice = case.workload in catalog.even_workloads and case.threads == 1
    slicing = catalog.contenders[case.generator].slicing if can_slice else ""
    by_timer = _from_slices(job, harness) if slicing == TIMER else None
    job.expected_s = by_timer or from_short_run(job, harness)
    if (by_timer or slicing == RANGE) and job.expected_s >= _SHORTEST_SLICED_S:
        job.slicing, job.measurement.method = slicing, SAMPLED
        job.part_size = _part_size(job, PART_S)
    elif case.threads > 1:
        job.kind = Kind.ALONE
        job.measurement.iterations = math.ceil(SHORTEST_WALL_SAMPLE_S / job.expected_s)
    else:
        job.kind = Kind.BURSTS if job.expected_s <= LONGEST_TURN_S else Kind.TURNS
        job.measurement.iterations = math.ceil(BURST_S / job.expected_s)


def steady_baseline_is_faster(job: Job, core: int) -> bool:
    """Races the baseline's two builds on equal ranges. Deciding beforehand, on other samples, keeps
    the choice out of the result."""
    plain = replace(job, part_size=_part_size(job, BURST_S))
    steady = replace(plain, asked=replace(job.asked, generator=STEADY_BASELINE))
    by_layout = []
    with ExitStack() as stack:
        for layout in range(LAYOUTS):
            harness = stack.enter_context(job.harness(layout, core))
            ratios = []
            for _ in range(_CONTEST_PAIRS):
                first = random.randrange(job.asked.items - plain.part_size + 1)
                times = {
                    side: side.part(harness, first) for side in random.sample([plain, steady], 2)
                }
                ratios.append(times[steady] / times[plain])
            by_layout.append(statistics.median(ratios))
    return statistics.geometric_mean(by_layout) < 1
