"""How the gate shares its budget among a user's benchmarks, with no process and no clock."""

import random
import re
import statistics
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
from permbench.gate.verdicts import Comparison
from permbench.measure import suite_heat, survey
from permbench.measure.probes import Probe
from permbench.measure.scheduler import Scheduler
from permbench.measure.suite_pass import PassSample
from permbench.render import comparison
from permbench.results.suite_output import Reported


class Program(SimpleNamespace):
    """Stands in for a UserProgram. `time(name, min_time_s)` gives a time, or None for a hang."""

    label, path, arguments, all_libraries = "bench", Path("bench"), (), ()
    has_layouts, heeds_filter, without_places, library_version = False, True, str, ""

    def note_loaded(self, _):
        pass


class Pass(ExitStack):
    def __init__(self, program, layout, flags, *, is_held, **_):
        super().__init__()
        given = dict(flag.removeprefix("--benchmark_").split("=") for flag in flags)
        self.program, self.min_time_s = program, float(given.get("min_time", 0.5))
        chosen = set(re.findall(r"b\d+", given.get("filter", ""))) or set(program.listed_lines)
        self.left = [name for name in reversed(program.listed_lines) if name in chosen]
        self.stream = SimpleNamespace(has_begun=False, has_ended=False)
        self.samples, self.is_over, self.status, self.hang, self.silent_s = [], False, 0, None, 0

    def go(self, core):
        self.samples = []

    def ending(self):
        return self.hang or PermbenchError("it ended")

    def advance(self):
        """Returns the time that the next step takes."""
        program = self.program
        if not self.stream.has_begun:
            self.stream.has_begun = True
            return program.start_s
        if not self.left:
            self.is_over = self.stream.has_ended = True
            return 0
        name = self.running = self.left.pop()
        if (time := program.time(name, self.min_time_s)) is None:
            self.is_over, self.hang, self.silent_s = True, PermbenchError("it hung"), 15
            return 15
        program.samples[name] += 1
        took_s = max(program.costs.get(name, 0), 1.8 * self.min_time_s)
        self.samples.append(PassSample(Reported(name, time / 1e6, time / 1e6), took_s))
        return took_s


@pytest.fixture
def gate(monkeypatch, tmp_path):
    clock = SimpleNamespace(seconds=0)
    clock.now = lambda: clock.seconds

    def wait_for(passes, _):
        took_s = sum(one.advance() for one in passes)
        clock.seconds += took_s
        for sample in (sample for one in passes for sample in one.samples[-1:] if len(passes) > 1):
            sample.took_s = took_s

    for module in (suite_heat, survey):
        monkeypatch.setattr(module, "Pass", Pass)
        monkeypatch.setattr(module, "wait_for", wait_for)
    monkeypatch.setattr(survey, "clock", clock)

    def decide(
        count, changes, budget_s=None, noise=lambda _: 0.005, costs=None, short=None, start_s=0.005
    ):
        """Runs the gate on one core. `short` has the changes that short samples show instead."""
        clock.seconds, chance = 0, random.Random(1)

        def old_time(name, min_time_s):
            return chance.lognormvariate(0, noise(name) / (1 if min_time_s < 0.1 else 4))

        def new_time(name, min_time_s):
            change = (changes | (short or {}) if min_time_s < 0.1 else changes).get(name, 1)
            return change and change * old_time(name, min_time_s)

        names, rules = [f"b{index}" for index in range(count)], Rules(0.03, budget_s)
        facts = {
            "listed_lines": names,
            "costs": costs or {},
            "start_s": start_s,
            "folder": tmp_path,
        }
        old, new = (Program(time=time, samples=Counter(), **facts) for time in (old_time, new_time))
        scheduler = Scheduler([0], Probe.absent(), clock.now)
        outcome = paired.compare(ProgramSubjects([old], [new], rules), rules, scheduler)
        found = {row.name: row for row in outcome.comparisons}
        return SimpleNamespace(
            found=found, tally=Counter(row.verdict for row in found.values()), new=new,
            outcome=outcome, status=outcome.exit_status(strict=False), took_s=clock.seconds,
            plain_s=start_s + sum(max(old.costs.get(name, 0), 0.9) for name in names),
        )  # fmt: skip

    return decide


def shown(done, capsys):
    capsys.readouterr()
    comparison.show_outcome("title", done.outcome, [], "markdown")
    return capsys.readouterr().out


def test_a_large_suite_is_decided_in_three_plain_runs(gate):
    done = gate(200, {"b50": 10, "b199": 1.08}, noise=lambda _: 0.02)
    assert [name for name, row in done.found.items() if row.verdict == "slower"] == ["b50", "b199"]
    assert done.tally["same"] >= 190 and done.took_s < 3 * done.plain_s + 30


def test_noise_takes_no_more_than_three_plain_runs(gate):
    done = gate(20, {}, noise=lambda _: 0.4)
    assert done.took_s < 3 * done.plain_s + 30 + 2  # the last benchmark is not interrupted
    assert done.tally == {"inconclusive": 20}


def test_slow_benchmarks_do_not_starve_the_others(gate):
    done = gate(30, {}, 300, lambda _: 0.2, costs={"b0": 2, "b1": 2})
    assert statistics.median(done.new.samples.values()) > 5 * done.new.samples["b0"]


def test_a_small_budget_shortens_all_runs_and_the_first_line_says_so(gate, capsys):
    done = gate(100, {"b99": 1.1}, budget_s=40)
    assert done.tally["same"] > 75 and done.tally["slower"] == 1 and done.took_s < 40 + 11
    assert shown(done, capsys).startswith("The budget was too small for full-length runs")
    assert "too small" not in shown(gate(10, {}, budget_s=60), capsys)


def test_what_is_not_reached_does_not_pass_and_the_advice_would_do(gate, capsys):
    costs = {f"b{index}": 0.05 for index in range(100)}
    done = gate(100, {}, budget_s=15, costs=costs)
    text = shown(done, capsys)
    assert done.status == 3 and re.search(r"\d+ of 100 benchmarks were not reached", text)
    advised_s = int(re.search(r"--budget (\d+) would do", text)[1])
    assert gate(100, {}, budget_s=advised_s, costs=costs).tally == {"same": 100}


def test_a_slow_start_counts_once_for_each_pass(gate):
    assert 100 < gate(300, {}, budget_s=5, start_s=10).outcome.needed_s < 1000


def test_the_undecided_are_folded_into_one_line_after_the_changes(gate, capsys):
    done = gate(10, {"b9": 1.5}, noise=lambda name: 0.4 if name < "b5" else 0.001)
    done.outcome.load = 0.5
    lines = shown(done, capsys).splitlines()
    assert [line.split()[3] for line in lines if line.startswith("| b")] == ["slower"] + [
        "same"
    ] * 4
    (folded,) = [line for line in lines if line.startswith("Inconclusive: ")]
    assert re.search(r"and 2 more. Other programs took 50% .* --budget \d+ would do", folded)


@pytest.mark.parametrize("change", [1.5, 10, 0.5])
def test_short_samples_that_disagree_with_a_plain_run_are_not_used(gate, change):
    assert gate(5, {}, short={"b3": change}, noise=lambda _: 0.001).tally == {"same": 5}


def test_a_slowdown_that_short_samples_hide_is_found(gate):
    done = gate(40, {"b3": 1.2}, short={"b3": 1}, noise=lambda _: 0.001)
    assert (done.tally, done.found["b3"].verdict) == ({"same": 39, "slower": 1}, "slower")


def test_the_budget_goes_where_the_verdict_is_open(gate):
    done = gate(10, {}, noise=lambda name: 0.5 if name == "b3" else 0.001)
    assert done.tally == {"same": 9, "inconclusive": 1}
    assert done.new.samples.pop("b3") > 10 * max(done.new.samples.values())


def test_many_slowdowns_get_a_verdict_and_starve_no_other_benchmark(gate):
    done = gate(57, {f"b{index}": 1.2 for index in range(25)}, noise=lambda _: 0.01)
    assert done.tally["slower"] == 25 and done.tally["same"] > 25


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
