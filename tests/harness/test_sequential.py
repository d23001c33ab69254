"""The gate's decisions on seeded synthetic rounds."""

import itertools
import random

import pytest

from permbench.analysis.statistics import Estimate
from permbench.analysis.verdict import verdict_of
from permbench.gate import sequential
from permbench.gate.trial import LOOKS, Trial
from permbench.gate.verdicts import Comparison, exit_status
from permbench.results.cases import case_of
from permbench.results.model import Measurement


class Rounds:
    """Stands in for the subjects. Its budget is a number of rounds."""

    def __init__(self, truths, noise, seed, asked):
        self.truths, self.noise, self.asked, self.random = truths, noise, asked, random.Random(seed)
        self.done = 0

    def costs_s(self, trials):
        return [0.01] * len(trials)

    def take(self, rounds, is_cut_short):
        for ahead in itertools.takewhile(lambda _: not is_cut_short(), range(max(rounds.values()))):
            self.done += 1
            drift = self.random.uniform(1, 2)
            for trial in (trial for trial, count in rounds.items() if ahead < count):
                self.asked.append(trial.name)
                spike = 1.5 ** self.random.choice((-1, 1)) if self.random.random() < 0.05 else 1
                chance = self.random.lognormvariate(0, self.noise[trial.name]) * spike
                trial.sides[0].samples_s.append(drift)
                trial.sides[1].samples_s.append(drift * self.truths[trial.name] * chance)


@pytest.fixture(autouse=True)
def ample_overtime(monkeypatch):
    monkeypatch.setattr(sequential, "_LEAST_OVERTIME_S", 1000)
    monkeypatch.setattr(sequential, "_FIRST_ROUND_S", 0)


def decide(truths, noise, seed, threshold=0.03, most_rounds=10_000, asked=None):
    def side():
        return Measurement(None, 0, "", layouts=4)

    trials = [Trial(name, (side(), side()), threshold, ("old", "new")) for name in truths]
    rounds = Rounds(truths, noise, seed, [] if asked is None else asked)
    sequential.Referee(trials, rounds, lambda: rounds.done, most_rounds).decide()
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


@pytest.mark.parametrize(("slow_layouts", "verdict"), [(1, "inconclusive"), (2, "slower")])
def test_an_alarm_does_not_rest_on_one_layout(slow_layouts, verdict):
    new = [(1.15 if index % 4 < slow_layouts else 1) + index / 1e4 for index in range(16)]
    sides = (Measurement(None, 0, "", samples_s=times, layouts=4) for times in ([1] * 16, new))
    trial = Trial("a", tuple(sides), 0.03, ("old", "new"))
    trial.look(1)
    assert trial.found.verdict == verdict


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


def judged(value, margin_at, threshold=0.03):
    row = Comparison("a", "inconclusive")
    usual, corrected = (
        Estimate(value, value - margin_at(alpha), value + margin_at(alpha), 1 - alpha)
        for alpha in (0.05, 0.001)
    )
    row.judge(usual, corrected, threshold, apart=False)
    return row


@pytest.mark.parametrize(
    ("value", "verdict", "level"),
    [(1, "same", 0.95), (1.04, "inconclusive", 0.95), (1.1, "slower", 0.999)],
)
def test_only_an_alarm_pays_for_the_number_of_benchmarks(value, verdict, level):
    row = judged(value, lambda alpha: 0.02 if alpha == 0.05 else 0.06)
    assert (row.verdict, row.ratio.level) == (verdict, pytest.approx(level))


SAME, SLOWER, UNSURE = (judged(value, lambda _: 0.025) for value in (1, 1.1, 1.02))


@pytest.mark.parametrize(
    ("rows", "status"),
    [
        ([SAME, UNSURE], 0),
        ([SAME, Comparison("b", "failed")], 0),
        ([SAME, Comparison("b", "added"), Comparison("c", "removed")], 0),
        ([SAME, judged(1, lambda _: 0.24)], 0),
        ([SAME, judged(1, lambda _: 0.26)], 3),
        ([SAME, judged(1.1, lambda _: 0.35, threshold=0.5)], 0),
        ([SAME, judged(1.1, lambda _: 0.45, threshold=0.5)], 3),
        ([SAME, Comparison("b", "inconclusive", ratio=Estimate.point(1.2))], 0),
        ([SAME, Comparison("b", "inconclusive", ratio=Estimate.point(1.3))], 3),
        ([SAME, Comparison("b", "inconclusive", is_reached=False)], 3),
        ([Comparison("a", "added")], 3),
        ([], 3),
        ([SLOWER, Comparison("b", "inconclusive", is_reached=False)], 1),
        ([SLOWER, Comparison("b", "failed", broken_now=True)], 2),
    ],
)
def test_status_0_needs_evidence(rows, status):
    assert exit_status(rows, strict=False) == status


def test_strict_and_require_all_ask_for_more():
    assert exit_status([SAME, UNSURE], strict=True) == 3
    assert exit_status([SLOWER, UNSURE], strict=True) == 1
    assert exit_status([SAME, Comparison("b", "removed")], strict=False, require_all=True) == 3


@pytest.mark.parametrize("order", [1, -1])
def test_one_huge_sample_is_no_gross_change(order):
    """These are from cctz in a virtual machine, whose CPU clock had jumped."""
    case = case_of("load", "program", "", "bench", 1)
    sides = [
        Measurement(case, 0, "", samples_s=samples, layouts=4)
        for samples in ([30184, 7.11, 7.4, 7.33], [7.65, 8.1, 7.57, 7.74])[::order]
    ]
    trial = Trial("load", tuple(sides), 0.03, ("old", "new"))
    trial.look(1)
    assert trial.found.verdict == "inconclusive"
