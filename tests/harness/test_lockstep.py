"""How two programs keep in step, and the kinds of program that must not be misjudged."""

import itertools
import json
import os
import re
import signal
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

import scripted
from permbench.measure import server
from permbench.system import facilities, held_process
from scripted import judged, verdicts_of
from support import finish, in_process, launch, read_csv

CORES = len(facilities.usable_cores())


@pytest.fixture
def sides(scripted_program, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda old, new: [
        scripted.copy(scripted_program, Path(name, "bench"), *lines)
        for name, lines in (("old", old), ("new", new))
    ]


@pytest.mark.parametrize("delay_s", [0, 0.05])
def test_the_sides_take_turns_at_each_benchmark_in_their_own_order(sides, monkeypatch, delay_s):
    """A busy machine can hold permbench up just after it has started a program."""
    start = held_process.process.child

    @contextmanager
    def held_up(*arguments, **options):
        with start(*arguments, **options) as child:
            time.sleep(delay_s)
            yield child

    monkeypatch.setattr(
        held_process, "process", SimpleNamespace(**vars(held_process.process) | {"child": held_up})
    )
    times = range(100, 700, 100)
    judged("pair", *sides(*([f"{t + more} logged b{t}" for t in times] for more in (0, 1))))
    calls = [int(line) for line, _ in itertools.groupby(Path("calls.txt").read_text().split())]
    assert calls[:12] == [*times, *(time + 1 for time in times)]  # each first runs by itself
    first_round = [sorted(calls[at : at + 2]) for at in range(12, 24, 2)]
    assert first_round == [[time, time + 1] for time in times]


KINDS = {
    "plain": ([], "cpu-"),
    "lazy table": ([], "lazy"),
    "reads earlier data": (["100 fill a"], "scan"),
    "crashes without it": (["100 fill a"], "read"),
    "returns a count": (["0 count -"], "-"),
    "own output": (["0 out -"], "-"),
    "own output and chatter": (["0 out -", "0 chatter hello"], "-"),
    "own file reporter": (["0 main reporter"], "-"),
    "own filter": (["0 main filter", "1 crash gpu"], "-"),
    "two batches": (["0 main batches"], "-"),
    "one at a time": (["0 lock -"], "cpu-"),
    "event loop": (["0 events -"], "cpu-"),
    "cores in its name": ([], "team"),
    "times its first call": ([], "cold"),
    "declares the same total at any length": ([], "total"),
}


@pytest.mark.parametrize("options", [(), ("--filter=^b",)], ids=["all", "filtered"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_slowdown_is_found_in_each_kind_of_program(sides, kind, options):
    before, trait = KINDS[kind]
    programs = sides(*([*before, f"{time} {trait} b"] for time in (100, 200)))
    rows, _ = judged("pair", *programs, *options, status=1)
    name = next(name for name in rows if name.startswith(f"b{CORES}" if trait == "team" else "b"))
    row = rows.pop(name)
    assert row["verdict"] == "slower"
    assert (row["old_s"], row["ratio"]) == pytest.approx((1e-4, 2), rel=0.02)
    others = {"reads earlier data": "a", "crashes without it": "a", "two batches": "later"}
    assert verdicts_of(rows) == ({others[kind]: "same"} if kind in others and not options else {})


def test_a_rare_cost_counts(sides):
    """One iteration in a thousand has it, and a short sample has about 140."""
    rows, _ = judged("pair", *sides(["0 cpu-flush a"], ["20000 cpu-flush a"]), status=1)
    assert rows["a"]["ratio"] == pytest.approx(1.2, rel=0.03) and "in full" in rows["a"]["note"]


def test_run_gives_the_time_of_a_plain_run(sides):
    program, _ = sides(["100000 cpu-flush a", "100 cpu- b"], [])
    in_process("run", "--program", program, "--rounds=2", "--out=out")
    times = {row["generator"]: float(row["time_s"]) for row in read_csv(Path("out/summary.csv"))}
    assert times == pytest.approx({"a": 200e-6, "b": 100e-6}, rel=0.1)


def test_sides_that_share_a_file_are_judged_alone(sides):
    programs = sides(*([f"{time} save a", "1 file b"] for time in (100, 200)))
    rows, _ = judged("pair", *programs, status=1)
    assert verdicts_of(rows) == {"a": "same", "b": "slower"} and "alone" in rows["b"]["note"]


def test_where_the_declared_work_differs_the_rate_is_judged(sides):
    row = judged("pair", *sides(["100 cpu-bytes a"], ["200 cpu-bytes a"]))[0]["a"]
    assert (row["verdict"], row["ratio"], row["new_s"]) == ("same", *map(pytest.approx, (1, 2e-4)))
    assert "the rate is judged" in row["note"]


def test_each_benchmark_goes_by_its_own_clock(sides):
    lines = ["100 cpu-placed a", "100 cpu-helper b", "100 cpu- c", "100 - d", "1 real e"]
    done = launch("pair", *sides(lines, lines), "--format=json", "--threshold=1000")
    clocks = [row["clock"] for row in json.loads(finish(done).stdout)["benchmarks"]]
    assert clocks == ["cpu", "wall", "cpu", "manual", "wall"]
    assert {1, CORES} == set(map(int, Path("cores.txt").read_text().split()))


@pytest.mark.parametrize("trait", ["sleep", pytest.param("nap", marks=pytest.mark.slow)])
def test_a_new_sleep_is_slower_even_if_it_is_rare(sides, trait):
    rows, _ = judged("pair", *sides(["100 cpu- a"], [f"100 cpu-{trait} a"]), status=1)
    assert rows["a"]["clock"] == "wall"


@pytest.mark.parametrize("trait", ["flaky", "late"], ids=["in two runs", "only at full length"])
def test_a_crash_is_not_lost_in_a_retry(sides, trait):
    rows, _ = judged("pair", *sides(["100 cpu- a"], [f"100 cpu-{trait} a"]), status=2)
    assert re.fullmatch(
        r"new: it crashed \(Aborted\) in [12] of \d runs last words", rows["a"]["note"]
    )


def test_a_late_crash_fails_all_benchmarks_of_its_name_and_no_other(sides):
    programs = sides(*([f"100 {trait} a", "100 - a", "100 - b"] for trait in ("-", "late")))
    rows, _ = judged("pair", *programs, status=2)
    assert list(verdicts_of(rows).values()) == ["failed", "failed", "same"]


def test_shuffling_blames_no_other_benchmark(sides):
    programs = sides(*(["100 - a", f"100 {trait} b", "100 - c"] for trait in ("-", "crash")))
    flags = "--benchmark_enable_random_interleaving=true", "--benchmark_repetitions=2"
    rows, _ = judged("pair", *programs, "--", *flags, status=2)
    assert verdicts_of(rows) == {"a": "same", "b": "failed", "c": "same"}


@pytest.mark.parametrize(("old", "status"), [("-", 2), ("wrong", 0)])
def test_a_new_failing_exit_status_fails_with_the_programs_message(sides, old, status):
    rows, _ = judged("pair", *sides([f"100 {old} a"], ["100 wrong a"]), status=status)
    notes = [row["note"] for row in rows.values() if row["verdict"] == "failed"]
    assert notes == ["new: it exited with status 1 a result was wrong"] * bool(status)


def test_a_program_whose_reporters_write_no_json_is_refused(sides):
    done = in_process("pair", *sides(*[["0 main reporters", "100 - a"]] * 2), status=2)
    assert "its own reporters" in done.stderr


def test_what_a_crash_keeps_from_running_is_not_reached(sides):
    lines = ["0 main filter", "100 - a", "100 crash a2", "100 - b"]
    rows, _ = judged("pair", *sides(lines, lines), status=3)
    assert "ignores --benchmark_filter" in rows["new/bench"]["note"]


@pytest.mark.slow
def test_a_number_of_iterations_is_not_taken_for_seconds(sides, monkeypatch):
    """The system's library may be too old for that flag, so the wrapper takes it away."""
    monkeypatch.setattr(server, "PATIENCE_S", 1)
    sides(["100 - a"], ["100 hang a"])
    for side in ("old", "new"):
        Path(side, "run").write_text(f'#!/bin/sh\nshift; exec {side}/bench "$@"\n')
        Path(side, "run").chmod(0o755)
    rows, _ = judged("pair", "old/run", "new/run", "--", "--benchmark_min_time=1000x", status=2)
    assert "did not end within 1 s" in rows["a"]["note"]


def test_a_slight_dependence_on_an_earlier_benchmark_hides_no_slowdown(sides):
    programs = sides(*(["100 fill a", f"{time} scan b"] for time in (15, 25)))
    assert judged("pair", *programs, status=1)[0]["b"]["ratio"] == pytest.approx(25 / 15)


@pytest.mark.skipif(CORES < 2, reason="there is one core")
def test_a_benchmark_gets_all_cores_without_saying_so(sides):
    rows, _ = judged("pair", *sides(["400 parallel a"], ["400 - a"]), status=1)
    assert rows["a"]["ratio"] == pytest.approx(CORES)


@pytest.mark.slow
def test_a_slow_fixture_is_no_hang(sides, monkeypatch):
    """The fixture is called five times, and each call takes 0.4 s."""
    monkeypatch.setattr(server, "PATIENCE_S", 1.2)
    rows, _ = judged("pair", *sides(["1 fixture a"], ["1 fixture a"]), "--budget=1", status=3)
    assert rows["a"]["note"] == "not reached"


def test_where_a_write_cannot_stop_a_program_the_passes_follow_each_other(sides, monkeypatch):
    monkeypatch.setattr(facilities, "can_stop_on_write", lambda: False)
    rows, _ = judged("pair", *sides(["100 - a", "100 - b"], ["100 - a", "110 - b"]), status=1)
    assert verdicts_of(rows) == {"a": "same", "b": "slower"}


@pytest.mark.parametrize("form", ["text", "markdown", "json"])
def test_a_name_stays_text(sides, form):
    names = ["first", "two~::error::lines", "::error::boom", "x ##[error]y"]
    programs = sides(*([f"{time} - {name}" for name in names] for time in (100, 110)))
    done = in_process("pair", *programs, f"--format={form}", status=1)
    lines = (done.stdout + done.stderr).splitlines()
    assert any(line.endswith("4 slower.") for line in lines) and "boom" in done.stdout
    assert [line for line in lines if line.lstrip().startswith("::") or "##[" in line] == []


def test_thresholds_go_by_name_and_the_last_match_counts(sides):
    programs = sides(*([f"{t} - {name}" for name in ("a=1", "ab", "c")] for t in (100, 110)))
    rules = [f"--threshold={rule}" for rule in ("^a=5", "^a=1=20", "15%")]
    assert verdicts_of(judged("pair", *programs, *rules, status=1)[0]) == {
        "a=1": "same",
        "ab": "slower",
        "c": "same",
    }


def test_shards_are_disjoint_and_cover_the_suite(sides):
    old = [f"{100 + index} - b{index}" for index in range(6)]
    programs = sides(old, [*old[:1], *old[2:], "7 - new"])
    parts = [list(judged("pair", *programs, f"--shard={part}/3")[0]) for part in (1, 2, 3)]
    assert parts == [["b0", "b2", "b1"], ["b3", "b4"], ["b5", "new"]]
    assert judged("pair", *programs, "--shard=9/9", status=3)[0] == {}


def test_a_shard_changes_nothing_that_a_benchmark_does(sides):
    programs = sides(*(["100 fill a", f"{time} scan b"] for time in (100, 200)))
    assert verdicts_of(judged("pair", *programs, "--shard=2/2", status=1)[0]) == {"b": "slower"}


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGTSTP, signal.SIGSTOP])
def test_a_suspended_gate_finds_no_hang(sides, stop):
    programs = sides(*[["100 logged a", "100 cpu-helper b"]] * 2)
    gate = launch(
        "pair", *programs, "--threshold=1000", env={"PERMBENCH_PATIENCE": "2"}, process_group=0
    )
    while not Path("calls.txt").exists():
        assert gate.poll() is None
        time.sleep(0.01)
    os.kill(gate.pid, stop)
    time.sleep(4)
    os.kill(gate.pid, signal.SIGCONT)
    assert finish(gate).stdout.startswith("2 same.")
