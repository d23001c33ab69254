"""The gate's decisions on seeded synthetic rounds."""

import itertools
import random

import pytest

from permbench.analysis.statistics import Estimate
from permbench.gate import sequential
from permbench.gate.verdicts import Comparison, exit_status, verdict_of


def decide(truths, noise, seed, threshold=0.03, most_rounds=1000, asked=None):
    rng = random.Random(seed)
    clock = itertools.count(1)

    def run_round(names):
        if asked is not None:
            asked.extend(names)
        drift = rng.uniform(1, 2)
        spike = 1.5 if rng.random() < 0.05 else 1
        return {
            name: (
                drift,
                drift
                * truths[name]
                * rng.lognormvariate(0, noise[name])
                * spike ** rng.choice((-1, 1)),
            )
            for name in names
        }

    found = sequential.decide(
        dict.fromkeys(truths, threshold), run_round, lambda: next(clock) >= most_rounds
    )
    return {name: each.verdict for name, each in found.items()}


def test_many_benchmarks_and_many_looks_keep_the_false_alarm_rate():
    # With no threshold to hide behind, only the intervals stand between noise and an alarm.
    same = dict.fromkeys("abcde", 1)
    runs = [decide(same, dict.fromkeys(same, 0.05), seed, 0, 48) for seed in range(100)]
    assert sum(bool({"slower", "faster"} & set(run.values())) for run in runs) <= 5


def test_five_percent_is_caught_and_the_rest_is_same():
    truths = {"slow": 1.05, "fast": 0.95, "same": 1}
    runs = [decide(truths, dict.fromkeys(truths, 0.02), seed) for seed in range(30)]
    assert runs.count({"slow": "slower", "fast": "faster", "same": "same"}) >= 29


def test_noise_is_inconclusive_and_alone_gets_further_rounds():
    asked = []
    found = decide({"calm": 1, "wild": 1}, {"calm": 0.001, "wild": 0.5}, 3, asked=asked)
    assert found == {"calm": "same", "wild": "inconclusive"}
    assert asked.count("wild") == sequential.LOOKS[-1]
    assert asked.count("calm") <= sequential.LOOKS[1]


def test_only_what_looks_slower_is_measured_past_the_budget():
    truths, asked = {"slow": 2, "same": 1, "fast": 0.5}, []
    found = decide(truths, dict.fromkeys(truths, 0), 1, most_rounds=3, asked=asked)
    assert found == {"slow": "slower", "same": "inconclusive", "fast": "inconclusive"}
    assert [asked.count(name) for name in truths] == [sequential.LOOKS[0], 3, 3]


def test_among_hundreds_of_benchmarks_a_slowdown_gets_the_rounds_that_an_interval_needs():
    truths = dict.fromkeys(map(str, range(400)), 1) | {"slow": 10}
    assert decide(truths, dict.fromkeys(truths, 0), 1, most_rounds=2)["slow"] == "slower"


@pytest.mark.parametrize(("most_rounds", "most_asked"), [(1, sequential.LOOKS[0]), (20, 20)])
def test_noise_gets_no_more_than_the_first_look_past_the_budget(most_rounds, most_asked):
    counts, alarms = [], 0
    for seed in range(100):
        asked = []
        found = decide({"a": 1}, {"a": 0.5}, seed, most_rounds=most_rounds, asked=asked)
        counts.append(len(asked))
        alarms += found["a"] in ("slower", "faster")
    assert max(counts) == most_asked and alarms <= 5


def test_slower_needs_both_the_interval_and_the_threshold():
    assert verdict_of(Estimate(1.05, 1.01, 1.09, 0.95), 0.03) == "slower"
    assert verdict_of(Estimate(1.05, 0.99, 1.09, 0.95), 0.03) == "inconclusive"
    assert verdict_of(Estimate(1.02, 1.01, 1.025, 0.95), 0.03) == "same"
    assert verdict_of(Estimate(1.02, 1.01, 1.04, 0.95), 0.03) == "inconclusive"


def test_exit_statuses():
    same, slower, unsure = (
        Comparison("a", verdict) for verdict in ("same", "slower", "inconclusive")
    )
    assert exit_status([same, unsure], strict=False) == 0
    assert exit_status([same, unsure], strict=True) == 3
    assert exit_status([Comparison("a", "added")], strict=True) == 3
    assert exit_status([slower, unsure], strict=True) == 1
    assert exit_status([slower, Comparison("b", "failed", broken_now=True)], strict=False) == 2
    assert exit_status([same, Comparison("b", "failed")], strict=False) == 0
