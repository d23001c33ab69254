"""How two programs take turns, and the kinds of program that must not be misjudged."""

import itertools
import os
import signal
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

import scripted
from permbench.measure import server
from permbench.system import facilities, turns
from scripted import judged, verdicts_of
from support import finish, in_process, launch

CORES = len(facilities.usable_cores())


@pytest.fixture
def sides(scripted_program, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda old, new: [
        scripted.copy(scripted_program, Path(name, "bench"), *lines)
        for name, lines in (("old", old), ("new", new))
    ]


@pytest.mark.parametrize("delay_s", [0, 0.2])
def test_the_sides_take_turns_at_each_benchmark_in_their_own_order(sides, monkeypatch, delay_s):
    """A busy machine can hold permbench up just after it has started a program."""
    start = turns.process.child

    @contextmanager
    def held_up(*arguments, **options):
        with start(*arguments, **options) as child:
            time.sleep(delay_s * (not Path("calls.txt").exists()))
            yield child

    monkeypatch.setattr(
        turns, "process", SimpleNamespace(**vars(turns.process) | {"child": held_up})
    )
    times = range(100, 700, 100)
    judged("pair", *sides(*([f"{t + more} logged b{t}" for t in times] for more in (0, 1))))
    calls = [int(line) for line, _ in itertools.groupby(Path("calls.txt").read_text().split())]
    first_round = [sorted(calls[at : at + 2]) for at in range(0, 12, 2)]
    assert first_round == [[time, time + 1] for time in times]


@pytest.mark.parametrize(
    ("before", "trait"),
    [
        ([], "lazy"),
        (["100 fill a"], "scan"),
        (["100 fill a"], "read"),
        (["0 count -"], "-"),
        (["0 out -"], "-"),
        (["0 out -", "0 chatter hello"], "-"),
        (["0 lock -"], "-"),
        ([], "team"),
    ],
    ids=["lazy table", "reads earlier data", "crashes without it", "returns a count", "own output",
         "own output and chatter", "one at a time", "cores in its name"],
)  # fmt: skip
def test_a_slowdown_is_found_in_each_kind_of_program(sides, before, trait):
    programs = sides(*([*before, f"{time} {trait} b"] for time in (100, 200)))
    *others, row = judged("pair", *programs, status=1)[0].values()
    assert (row["verdict"], row["old_s"], row["ratio"]) == (
        "slower",
        *map(pytest.approx, (1e-4, 2)),
    )
    assert row["name"].startswith(f"b{CORES}" if trait == "team" else "b")
    assert [other["verdict"] for other in others] == ["same"] * ("fill" in str(before))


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
    rows, _ = judged("pair", *sides(["1 fixture a"], ["1 fixture a"]), "--budget=1")
    assert (rows["a"]["verdict"], rows["a"]["ratio"]) == ("inconclusive", pytest.approx(1))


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


def test_shards_are_disjoint_cover_the_suite_and_run_nothing_else(sides):
    old = [f"{100 + index} logged b{index}" for index in range(6)]
    programs, parts = sides(old, [*old[:1], *old[2:], "7 - new"]), []
    for part in (1, 2, 3):
        Path("calls.txt").write_text("")
        parts.append(list(judged("pair", *programs, f"--shard={part}/3")[0]))
    assert parts == [["b0", "b2", "b1"], ["b3", "b4"], ["b5", "new"]]
    assert set(Path("calls.txt").read_text().split()) == {"105"}
    assert judged("pair", *programs, "--shard=9/9")[0] == {}


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGTSTP, signal.SIGSTOP])
def test_a_suspended_gate_finds_no_hang(sides, stop):
    programs = sides(*[["100 logged a", "100 fixture b"]] * 2)
    gate = launch(
        "pair", *programs, "--budget=60", env={"PERMBENCH_PATIENCE": "2"}, process_group=0
    )
    while not Path("calls.txt").exists():
        assert gate.poll() is None
        time.sleep(0.05)
    time.sleep(0.2)
    os.kill(gate.pid, stop)
    time.sleep(4)
    os.kill(gate.pid, signal.SIGCONT)
    assert finish(gate).stdout.startswith("2 same.")
