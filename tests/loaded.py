"""Made-up histories on busy machines."""

from dataclasses import replace

import numpy as np

from permbench.results.model import GOOGLE_BENCHMARK, LAYOUTS, Case, Commit, Measurement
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


def _at_commit(index, measurements):
    commit = Commit(f"{index:040}", f"2026-02-{index + 1:02}T00:00:00+00:00", False)
    return replace(made_up_run(), measurements=measurements, commit=commit)


def loaded_runs(changes=(), missing=(), later_load=0, later_speed=1, rounds=16):
    """Twenty runs that are never quiet. `changes`, more load of the second kind and a slower
    machine begin at the eleventh; those `missing` are measured only from there on."""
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
        runs.append(_at_commit(index, measurements))
    return runs


def seldom_quiet_runs(changes=(), quiet=(0.06, 0.06), later_speed=1, clock=0):
    """Twenty runs with bursts. `quiet` is the share of them that meets no load, before the eleventh
    run and from there on; `changes` may be by layout. "vector" feels load half as much as the
    rest, and by chance in each run. `clock` scatters the floors from run to run."""
    random, runs = np.random.default_rng(1), []
    for index in range(20):
        later, measurements = index >= 10, []
        for name, (form, *_) in FEELS.items():
            shape = (16, 5 if form == "listing" else 1, LAYOUTS)
            cost = random.normal(0.25, 0.03) if name == "vector" else 0.5
            loaded = random.normal(cost, 0.05, shape)
            calm = random.exponential(0.004, shape) + random.normal(0, clock * (name in LIBRARY))
            times = np.exp(np.where(random.random(shape) < quiet[later], calm, loaded))
            times *= (1, 1.08, 0.96, 1.15)
            if later:
                times *= later_speed * np.array(dict(changes).get(name, 1))
            by_round = times.reshape(16, -1)
            samples = by_round.mean(axis=1)
            case = Case(name, form, "", "barrier", 12)
            measurement = Measurement(case, 0, GOOGLE_BENCHMARK, 1, samples.tolist())
            measurement.bursts = (by_round / samples[:, None]).tolist()
            measurements.append(measurement)
        runs.append(_at_commit(index, measurements))
    return runs
