"""A last look at what takes no ranges: only a whole run at the real n sees all of it."""

import functools
import statistics
from collections.abc import Generator

from permbench.analysis.statistics import Estimate
from permbench.gate.trials import TURN_S, Sides, in_turns
from permbench.gate.verdicts import SLOWER, Comparison
from permbench.measure.harness import time_request
from permbench.measure.roster import Harnesses
from permbench.system import machine, process

LEAST_THRESHOLD = 0.25  # one process can be nearly this slow throughout
_LAYOUTS = (0, 2)  # the second only confirms the first


def _run(
    sides: Sides, harnesses: Harnesses, layout: int, side: int
) -> Generator[None, None, float]:
    job = sides[side]
    sample = yield from harnesses.of(job, layout).sample_in_turns(
        time_request(job.asked, 1), job.expected_s, TURN_S
    )
    return sample.cpu_s


def slowdown(sides: Sides, threshold: float) -> Comparison | None:
    """None unless every pair is grossly slower. Raises SideError."""
    core, pairs = machine.timing_cores()[0], []
    for layout in _LAYOUTS:
        with process.pinned(core), Harnesses(core) as harnesses:
            old_s, new_s = in_turns(harnesses, functools.partial(_run, sides, harnesses, layout))
        if new_s / old_s <= 1 + max(threshold, LEAST_THRESHOLD):
            return None
        pairs.append((old_s, new_s))
    old_s, new_s = (statistics.geometric_mean(side) for side in zip(*pairs, strict=True))
    note = f"in {len(pairs)} whole runs, so with no interval"
    name = sides[1].measurement.case.name
    return Comparison(name, SLOWER, old_s, new_s, Estimate.alone(new_s / old_s), note)
