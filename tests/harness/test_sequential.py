"""The gate's decisions on seeded synthetic rounds."""

import random

import pytest

from permbench.analysis.statistics import Estimate
from permbench.analysis.verdict import verdict_of
from permbench.gate import sequential
from permbench.gate.trial import LOOKS, Trial
from permbench.gate.verdicts import Comparison, exit_status, interval
from permbench.results.model import Measurement


class Side:
    cost_s = 0

    def __init__(self, name):
        self.name, self.measurement = name, Measurement(None, 0, "", layouts=4)


class Rounds:
    """Stands in for the scheduler. Its budget is a number of rounds."""

    def __init__(self, truths, noise, seed, asked):
        self.truths, self.noise, self.asked, self.random = truths, noise, asked, random.Random(seed)
        self.done = 0

    def worked_s(self):
        return self.done

    def rounds_at_once(self, _):
        return 1

    def run(self, due, budget_s, is_cut_short):
        while batch := due(self.done, False):
            (groups,) = batch
            self.done += 1
            drift = self.random.uniform(1, 2)
            for old, new in groups:
                self.asked.append(new.name)
                spike = 1.5 ** self.random.choice((-1, 1)) if self.random.random() < 0.05 else 1
                chance = self.random.lognormvariate(0, self.noise[new.name]) * spike
                old.measurement.samples_s.append(drift)
                new.measurement.samples_s.append(drift * self.truths[new.name] * chance)


def decide(truths, noise, seed, threshold=0.03, most_rounds=10_000, asked=None):
    trials = [Trial(name, (Side(name), Side(name)), threshold, ("old", "new")) for name in truths]
    rounds = Rounds(truths, noise, seed, [] if asked is None else asked)
    sequential.Referee(trials, rounds, sequential.Budget(most_rounds, 0, 1000)).decide()
    return {trial.name: trial.found.verdict for trial in trials}


def test_many_benchmarks_and_many_looks_keep_the_false_alarm_rate():
    # The threshold is zero, so only the intervals keep noise from raising an alarm.
    same = dict.fromkeys("abcde", 1)
    runs = [decide(same, dict.fromkeys(same, 0.05), seed, 0, 48) for seed in range(100)]
    assert sum(bool({"slower", "faster"} & set(run.values())) for run in runs) <= 5


def test_five_percent_is_caught_and_the_rest_is_same():
    truths = {"slow": 1.05, "fast": 0.95, "same": 1}
    runs = [decide(truths, dict.fromkeys(truths, 0.02), seed) for seed in range(30)]
    assert runs.count({"slow": "slower", "fast": "faster", "same": "same"}) >= 29


def test_noise_is_inconclusive_and_alone_gets_further_rounds():
    asked = []
    found = decide({"calm": 1, "wild": 1}, {"calm": 0.001, "wild": 1}, 3, asked=asked)
    assert found == {"calm": "same", "wild": "inconclusive"}
    assert asked.count("wild") == LOOKS[-1]
    assert asked.count("calm") <= 16


def test_only_what_looks_slower_is_measured_past_the_budget():
    truths, asked = {"slow": 2, "same": 1, "fast": 0.5}, []
    found = decide(truths, dict.fromkeys(truths, 0.01), 1, most_rounds=1, asked=asked)
    assert found == {"slow": "slower", "same": "inconclusive", "fast": "inconclusive"}
    assert [asked.count(name) > 1 for name in truths] == [True, False, False]


def test_among_hundreds_of_benchmarks_a_slowdown_gets_the_rounds_that_an_interval_needs():
    truths = dict.fromkeys(map(str, range(400)), 1) | {"slow": 1.5}
    assert decide(truths, dict.fromkeys(truths, 0.05), 1, most_rounds=2)["slow"] == "slower"


@pytest.mark.parametrize(("most_rounds", "most_asked"), [(2, sequential.OVERTIME_ROUNDS), (40, 40)])
def test_noise_gets_no_more_than_the_first_looks_past_the_budget(most_rounds, most_asked):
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


@pytest.mark.parametrize(
    ("ratio", "apart", "verdict"),
    [
        (3, True, "slower"),
        (0.3, True, "faster"),
        (2.9, True, "inconclusive"),
        (9, False, "inconclusive"),
    ],
)
def test_without_an_interval_only_a_threefold_change_has_a_verdict(ratio, apart, verdict):
    assert verdict_of(Estimate.point(ratio), 0.03, apart=apart) == verdict


@pytest.mark.parametrize(("value", "level"), [(1, 0.95), (1.05, 0.999)])
def test_only_a_change_pays_for_the_number_of_rows(value, level):
    found = interval(
        lambda alpha: Estimate(value, value - 0.01, value + 0.01, 1 - alpha), 0.03, 10, 5
    )
    assert found.level == pytest.approx(level)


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
