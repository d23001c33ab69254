"""How the gate shares its budget among a user's benchmarks, with no process and no clock."""

import random
from collections import Counter
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

from permbench.errors import PermbenchError
from permbench.gate.paired import Rules
from permbench.gate.user_programs import ProgramGate
from permbench.measure import user_benchmark
from permbench.measure.probes import Probe
from permbench.measure.scheduler import Scheduler
from permbench.results.model import Series
from permbench.system import machine

SAMPLE_S = 0.03


class Program:
    """Stands in for a UserProgram. A time of None hangs."""

    def __init__(self, clock, times, noise, start_s, costs, seed):
        self.clock, self.truths, self.noise, self.start_s = clock, times, noise, start_s
        self.costs = costs or {}
        self.names, self.label, self.path = list(times), "bench", Path("bench")
        self.library_version, self.idle_s, self.lost_s = "", float("inf"), 0
        self.settings, self.renewed = {"min_time": 0.01}, nullcontext
        self.random, self.samples, self.processes = random.Random(seed), Counter(), 0

    def times(self, names, limit_s):
        self.processes += 1
        if any(self.truths[name] is None for name in names):
            self.clock.now += limit_s
            raise PermbenchError("it hung")
        self.clock.now += self.start_s + sum(self.costs.get(name, SAMPLE_S) for name in names)
        self.samples.update(names)
        found = {
            name: self.truths[name] * self.random.lognormvariate(0, self.noise(name))
            for name in names
        }
        return {name: [Series(name, [time * 1e-6])] for name, time in found.items()}


def no_probes(_):
    raise PermbenchError("there are none")


@pytest.fixture
def gate(monkeypatch):
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
    monkeypatch.setattr(user_benchmark, "time", clock)

    def decide(count, changes, budget_s, noise=lambda _: 0.005, start_s=0.005, costs=None):
        times, clock.now = {f"b{index}": 1 for index in range(count)}, 0
        old = Program(clock, times, noise, start_s, costs, 0)
        new = Program(clock, times | changes, noise, start_s, costs, 1)
        judge = ProgramGate([old], [new], Rules(0.03, budget_s))
        scheduler = Scheduler(machine.timing_cores(), Probe(no_probes), clock.monotonic)
        found = {each.name: each for each in judge.decide(judge.timed_by(scheduler))}
        tally = Counter(each.verdict for each in found.values())
        return SimpleNamespace(found=found, tally=tally, new=new, judge=judge, took_s=clock.now)

    return decide


def test_what_is_not_reached_is_named_and_a_slowdown_before_it_is_caught(gate):
    done = gate(300, {"b20": 1.1}, budget_s=5)
    unreached = [name for name, each in done.found.items() if each.note.startswith("not reached")]
    assert done.found["b20"].verdict == "slower"
    assert unreached == [name for name in done.found if not done.new.samples[name]] != []
    assert {done.found[name].verdict for name in unreached} == {"inconclusive"}
    assert f"{len(unreached)} of 300 benchmarks were not reached" in done.judge.warnings()[0]
    assert done.took_s < 5 + 10 + 1


def test_the_budget_goes_where_the_verdict_is_open(gate):
    done = gate(10, {}, budget_s=20, noise=lambda name: 0.5 if name == "b3" else 0.001)
    assert done.tally == {"same": 9, "inconclusive": 1}
    assert done.new.samples.pop("b3") > 10 * max(done.new.samples.values())


def test_many_slowdowns_get_a_verdict_and_starve_no_other_benchmark(gate):
    slowed = {f"b{index}": 1.2 for index in range(25)}
    done = gate(57, slowed, budget_s=15, noise=lambda _: 0.15)
    assert done.tally["slower"] and all(done.new.samples[name] for name in done.found)


def test_a_long_benchmark_that_looks_slower_leaves_time_for_the_others(gate):
    def noise(name):
        return 0.2 if name == "b3" else 0.001

    done = gate(40, {"b3": 1.5}, budget_s=45, noise=noise, costs={"b3": 2})
    assert done.tally["same"] == 39


def test_an_interval_too_wide_to_say_anything_is_left_out(gate):
    done = gate(20, {}, budget_s=4, noise=lambda _: 0.15)
    ratios = [each.ratio for each in done.found.values() if each.ratio]
    assert len(ratios) == 20 and all(each.high < 10 for each in ratios)


def test_a_program_that_starts_slowly_runs_many_benchmarks_in_a_process(gate):
    done = gate(30, {"b7": 1.1}, budget_s=45, start_s=1)
    assert done.found["b7"].verdict == "slower" and done.tally["same"] > 20
    assert done.new.samples.total() > 5 * done.new.processes


@pytest.mark.parametrize("start_s", [0.005, 0.5])
def test_a_hang_fails_one_benchmark_and_leaves_the_others_their_budget(gate, start_s):
    done = gate(12, {"b5": None}, budget_s=12, noise=lambda _: 0, start_s=start_s)
    assert done.found["b5"].verdict == "failed" and done.tally == {"same": 11, "failed": 1}
