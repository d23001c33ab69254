"""How the gate shares its budget among a user's benchmarks, with no process and no clock."""

import random
import re
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import pytest

from permbench.analysis.statistics import Estimate
from permbench.errors import PermbenchError
from permbench.gate import paired
from permbench.gate.paired import Rules
from permbench.gate.programs import ProgramSubjects
from permbench.gate.verdicts import Comparison, exit_status
from permbench.measure import rows
from permbench.measure import scheduler as scheduler_module
from permbench.measure.probes import Probe
from permbench.measure.scheduler import Scheduler
from permbench.render import comparison
from permbench.results.model import Series
from permbench.system import machine


class Program:
    """Stands in for a UserProgram. `time(name, manner)` gives a time, or None for a hang."""

    def __init__(self, clock, count, time, costs):
        self.clock, self.time, self.costs = clock, time, costs
        self.names = [f"b{index}" for index in range(count)]
        self.label, self.path, self.mirror = (
            "bench",
            Path("bench"),
            SimpleNamespace(has_layouts=False),
        )
        self.without_places, self.samples = str, Counter()


class Pass(ExitStack):
    def __init__(self, program, wanted, manner, lockstep):
        super().__init__()
        self.program, self.manner, self.cost_s = program, manner, {}

    def result(self, name, place, core):
        program, time = self.program, self.program.time(name, self.manner)
        self.cost_s[name] = (
            15 if time is None else program.costs.get(name, 3 * self.manner.min_time_s)
        )
        program.clock.now += self.cost_s[name]
        if time is None:
            raise PermbenchError("it hung")
        program.samples[name] += 1
        return Series(name, [time * 1e-6])


@pytest.fixture
def gate(monkeypatch):
    monkeypatch.setattr(rows, "Pass", Pass)
    monkeypatch.setattr(scheduler_module, "random", random.Random(1))

    def decide(count, changes, budget_s=None, noise=lambda _: 0.005, costs=None, cold=None):
        """Runs the gate on a simulated suite. `cold` holds changes that only short samples show."""
        clock, chance = SimpleNamespace(now=0), random.Random(1)

        def old_time(name, _):
            return chance.lognormvariate(0, noise(name))

        def new_time(name, manner):
            change = (changes | (cold or {}) if manner.min_time_s == rows.SHORT_S else changes).get(
                name, 1
            )
            return change and change * old_time(name, manner)

        old, new = (Program(clock, count, time, costs or {}) for time in (old_time, new_time))
        rules = Rules(0.03, budget_s, least_budget_s=25)
        scheduler = Scheduler(machine.timing_cores(), Probe.absent(), lambda: clock.now)
        outcome = paired.compare(ProgramSubjects([old], [new], rules), rules, scheduler)
        found = {row.name: row for row in outcome.comparisons}
        tally = Counter(row.verdict for row in found.values())
        return SimpleNamespace(found=found, tally=tally, new=new, outcome=outcome, took_s=clock.now)

    return decide


def test_the_budget_follows_the_suite_and_is_announced(gate, capsys):
    done = gate(900, {"b450": 10, "b899": 1.08}, noise=lambda _: 0.02)
    assert [name for name, row in done.found.items() if row.verdict == "slower"] == [
        "b450",
        "b899",
    ]
    assert set(done.tally) <= {"same", "inconclusive", "slower"} and done.tally["same"] > 800
    assert "checking for up to 2 minutes" in capsys.readouterr().err and done.took_s < 120 + 13


def test_the_budget_stops_at_ten_minutes(gate):
    done = gate(100, {}, costs={f"b{index}": 5 for index in range(100)})
    assert 600 <= done.took_s <= 680 and done.found["b99"].note == "not reached"


def test_what_is_not_reached_is_said_first_and_a_slowdown_before_it_is_caught(gate, capsys):
    done = gate(1000, {"b20": 1.1}, budget_s=3)
    unreached = [name for name, row in done.found.items() if row.note == "not reached"]
    assert done.found["b20"].verdict == "slower" and done.took_s < 3 + 10 + 1
    assert unreached == [name for name in done.found if not done.new.samples[name]] != []
    assert {done.found[name].verdict for name in unreached} == {"inconclusive"}
    comparison.show("title", done.outcome.comparisons, [], "text", done.outcome.needed_s)
    first = capsys.readouterr().out.splitlines()[0]
    advised = re.match(rf"Warning: {len(unreached)} of 1000 .* not reached; --budget (\d+) ", first)
    assert gate(1000, {}, budget_s=int(advised[1])).tally["same"] > 900


def test_a_benchmark_with_one_round_is_not_called_unreached(gate):
    done = gate(100, {}, budget_s=3, costs={f"b{index}": 0.01 for index in range(100)})
    assert min(done.new.samples.values()) == 1 and len(done.new.samples) == 100
    assert not [row for row in done.found.values() if row.note == "not reached"]


def test_what_is_not_reached_fails_only_on_request(gate):
    found = gate(1000, {}, budget_s=3).outcome.comparisons
    assert [
        exit_status(found, strict=False, require_all=required) for required in (False, True)
    ] == [0, 3]


@pytest.mark.parametrize("change", [1.5, 10, 0.5])
def test_short_samples_alone_give_no_verdict_of_a_change(gate, change):
    assert gate(5, {}, cold={"b3": change}).tally == {"same": 5}


def test_the_budget_goes_where_the_verdict_is_open(gate):
    done = gate(10, {}, budget_s=20, noise=lambda name: 0.5 if name == "b3" else 0.001)
    assert done.tally == {"same": 9, "inconclusive": 1}
    assert done.new.samples.pop("b3") > 10 * max(done.new.samples.values())


def test_many_slowdowns_get_a_verdict_and_starve_no_other_benchmark(gate):
    done = gate(57, {f"b{index}": 1.2 for index in range(25)}, 15, noise=lambda _: 0.05)
    still_open = [name for name, row in done.found.items() if row.verdict == "inconclusive"]
    assert done.tally["slower"] > 10 and min(map(done.new.samples.get, still_open)) >= 8


def test_a_long_benchmark_that_looks_slower_leaves_time_for_the_others(gate):
    done = gate(40, {"b3": 1.5}, 45, lambda name: 0.2 if name == "b3" else 0.001, {"b3": 2})
    assert done.tally["same"] == 39


def test_an_interval_too_wide_to_say_anything_is_left_out(gate):
    ratios = [row.ratio for row in gate(20, {}, 0.3, noise=lambda _: 0.15).found.values()]
    assert all(ratio.high < 10 for ratio in ratios)


def test_a_hang_fails_one_benchmark_and_leaves_the_others_their_budget(gate):
    assert gate(12, {"b5": None}, 12, noise=lambda _: 0).tally == {"same": 11, "failed": 1}


def test_markdown_fits_a_comment_and_has_the_largest_changes_first(capsys):
    verdicts = {2998: ("slower", 1.2), 2999: ("faster", 0.5), 3000: ("slower", 9)}
    found = [
        Comparison(f"é{index}", verdict, 1, ratio, Estimate.point(ratio))
        for index in range(3001)
        for verdict, ratio in [verdicts.get(index, ("same", 1))]
    ]
    comparison.show("title", found, [], "markdown")
    text = capsys.readouterr().out
    assert (
        text.startswith("2 slower, 1 faster, 2998 same.") and 50_000 < len(text.encode()) < 60_000
    )
    shown = re.findall(r"^\| é(\d+)", text, re.M)
    assert shown[:3] == ["3000", "2999", "2998"] and f"{3001 - len(shown)} more rows" in text
