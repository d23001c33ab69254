"""Made-up histories on busy machines."""

from dataclasses import replace

import numpy as np

from permbench.results.cases import (
    case_of,
)
from permbench.results.model import GOOGLE_BENCHMARK, LAYOUTS, Commit, Measurement, Probes
from support import made_up_run

# Each generator has a form, and a factor by which a busy sibling thread slows it.
FEELS = {
    "plain": ("iterative", 1.9),
    "vector": ("block", 1.3),
    "peer-a": ("peer", 1.7),
    "peer-b": ("peer", 1.8),
    "listing": ("listing", 1.6),
    "store-limit": ("limit", 1.3),
}


def loaded_runs(changes=(), alone=(0.5, 0.5), later_speed=1, probes_from=0):
    """Returns twenty runs. From the eleventh on, `changes` and `later_speed` apply, and the core is
    alone for the share `alone[1]` of the time. Runs before `probes_from` have no probe readings."""
    random, runs = np.random.default_rng(1), []
    for index in range(20):
        later, measurements = index >= 10, []
        gigahertz = 3 / later_speed if later else 3
        for name, (form, feels) in FEELS.items():
            speed = alone[later] + (1 - alone[later]) / feels
            cycles = random.lognormal(0, 0.005, 48) / speed
            cycles *= np.resize((1, 1.08, 0.96, 1.15), 48) * (
                dict(changes).get(name, 1) if later else 1
            )
            case, samples = case_of(name, form, "", "barrier", 12), (cycles / gigahertz).tolist()
            row = Measurement(case, 0, GOOGLE_BENCHMARK, 1, samples, layouts=LAYOUTS)
            if index >= probes_from:
                row.bursts, row.clocks_ghz = [[1]] * 48, [[gigahertz]] * 48
                row.widths = [[3.1 + 2.87 * alone[later]]] * 48
            measurements.append(row)
        commit = Commit(f"{index:040}", f"2026-02-{index + 1:02}T00:00:00+00:00", False)
        probes = Probes("", 6, alone[later], 3) if index >= probes_from else None
        runs.append(replace(made_up_run(), measurements=measurements, commit=commit, probes=probes))
    return runs
