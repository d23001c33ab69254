"""Made-up runs on a machine that is never quiet, under two kinds of load."""

from dataclasses import replace

import numpy as np

from permbench.results.model import GOOGLE_BENCHMARK, Case, Commit, Measurement
from support import made_up_run

# Each one's form, and how much it feels each kind.
FEELS = {
    "plain": ("iterative", 1, 0.2),
    "vector": ("block", 0.3, 1),
    "peer-a": ("peer", 1, 0.1),
    "peer-b": ("peer", 0.9, 0.3),
    "listing-a": ("listing", 1.1, 0.2),
    "listing-b": ("listing", 0.8, 0),
    "listing-c": ("listing", 1, 0.3),
    "store-limit": ("limit", 0.3, 1),
}
LIBRARY = ("plain", "vector")


def loaded_runs(changes=(), missing=(), later_load=0, later_speed=1, rounds=16):
    """Twenty runs. `changes`, more load of the second kind and a
    slower machine begin at the eleventh; those `missing` are measured only from there on."""
    random, runs = np.random.default_rng(1), []
    for index in range(20):
        later = index >= 10
        loads = random.uniform(0, 0.2, (2, 1)) + random.uniform(0, 0.3, (2, rounds))
        loads[1] += later * later_load
        measurements = []
        for name, (form, *feels) in FEELS.items():
            factor = dict(changes).get(name, 1) * later_speed if later else 1
            times = factor * np.exp(feels @ loads + random.normal(0, 0.005, rounds))
            if later or name not in missing:
                case = Case(name, form, "", "barrier", 12)
                measurements.append(Measurement(case, 0, GOOGLE_BENCHMARK, 1, times.tolist()))
        commit = Commit(f"{index:040}", f"2026-02-{index + 1:02}T00:00:00+00:00", False)
        runs.append(replace(made_up_run(), measurements=measurements, commit=commit))
    return runs
