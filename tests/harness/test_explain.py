"""permbench explain, and the two ways of counting."""

import json
import os
import re
from contextlib import nullcontext

import pytest

from permbench.analysis import differences
from permbench.commands import explain
from permbench.measure import pilot
from permbench.measure.counting import callgrind, perf
from permbench.measure.counting.profile import profile_of
from permbench.measure.job import new_job
from permbench.results.cases import case_of
from permbench.results.model import Counts
from shell_programs import program
from stand_in import NANOSECONDS, Programs, World
from support import ROOT, needs, permbench, refusal

KEYS = [
    "name",
    "build",
    "n",
    "source",
    "instructions",
    "branches",
    "mispredictions",
    "loads",
    "stores",
    "calls",
    "nanoseconds",
    "cycles",
]


def test_callgrinds_cost_of_a_call_is_not_counted_twice():
    dump = callgrind.parse(
        "events: Ir Dr Dw Bc Bcm Bi Bim\nob=/x\nfn=f\n0x10 0 5 2 1 3 1\n"
        "cfn=g\ncalls=4 0x40 0\n0x14 0 900 900 900\nfn=g\n0x40 0 7 0 0 0 0 2 1\n"
    )
    assert dump.totals == {
        "instructions": 12,
        "branches": 5,
        "mispredictions": 2,
        "loads": 2,
        "stores": 1,
        "calls": 4,
    }
    assert sorted(dump.executed.values()) == [5, 7]


def test_perfs_report_with_hybrid_and_missing_events():
    assert perf.parse(
        "100,,cpu_core/instructions:u/,5,100.00,,\n"
        "<not counted>,,cpu_atom/instructions:u/,0,0.00,,\n"
        "20,,branch-misses:u,5,100.00,,\n<not supported>,,L1-dcache-stores:u,0,100.00,,\n"
    ) == {"instructions": 100, "mispredictions": 20}


@pytest.mark.parametrize(
    ("counted", "memory"),
    [
        ("L1-dcache-loads L1-dcache-stores", {"loads": 1, "stores": 2}),
        (
            "L1-dcache-loads ls_dispatch.ld_dispatch ls_dispatch.store_dispatch",
            {"loads": 2, "stores": 3},
        ),
        ("L1-dcache-loads", {}),
    ],
    ids=["Intel", "AMD", "ARM"],
)
def test_loads_are_counted_only_apart_from_stores(monkeypatch, counted, memory):
    values = {f"{event}:u": at for at, event in enumerate(counted.split(), 1)}
    monkeypatch.setattr(perf, "_counts", values.__contains__)
    events = filter(None, perf._events.__wrapped__().split(","))
    assert (
        perf.parse("".join(f"{values[event]},,{event},1,100.00,,\n" for event in events)) == memory
    )


@pytest.mark.parametrize(
    ("other", "said"),
    [
        (
            (30, 5, 0.001, 4, 9, None),
            "b and a differ most in stores: 9.00 against 3.00 per permutation, "
            "with instructions at 30.0 against 20.0.",
        ),
        ((20, 5, 0.011, 4, 3, 0), "No count differs by as much as 2%."),
    ],
)
def test_the_conclusion_names_the_largest_difference(other, said):
    first = Counts("a", "cc", 12, "simulated", 20, 5, 0.001, 4, 3, 0)
    assert differences.sentence([first, Counts("b", "cc", 12, "simulated", *other)]) == said


@pytest.mark.parametrize("n", [8, 11])
def test_the_times_are_nanoseconds_and_cycles_for_each_permutation(monkeypatch, n):
    programs = Programs(World(0, gigahertz=3))
    monkeypatch.setattr(explain, "scheduler_for", lambda _: nullcontext(programs.world.scheduler()))
    cases = [case_of(f"{o}-iterative", "iterative", o, "barrier", n) for o in ("lex", "swap")]
    jobs = [new_job(case, 0, programs, []) for case in cases]
    for job in jobs:
        pilot.forecast(job, job.harness())
    found = [profile_of(job, "simulated", {}) for job in jobs]
    explain._add_times(jobs, found, None)
    for counts in (profile.counts for profile in found):
        true_ns = NANOSECONDS[counts.name]
        assert (counts.nanoseconds, counts.cycles) == pytest.approx(
            (true_ns, 3 * true_ns), rel=0.02
        )


def counted(*arguments, **options):
    done = permbench("explain", *arguments, "--format=json", **options)
    return {row["name"]: row for row in json.loads(done.stdout)["generators"]}


@pytest.mark.slow
@needs("valgrind")
@pytest.mark.skipif(perf.works(), reason="this machine has counters")
class TestSimulated:
    def test_the_counts_are_the_known_ones_where_nothing_is_optimised(self):
        rows = counted("swap-listing", "lex-listing", "heap-block", "--cflags=-O0", "-n", 9)
        swap = rows["swap-listing"]
        assert list(swap) == KEYS and (swap["n"], swap["source"]) == (9, "simulated")
        assert all(row["nanoseconds"] > 0 for row in rows.values())
        # Per permutation, swap calls itself e - 1 times and its exchange function twice as often.
        assert swap["calls"] == pytest.approx(3 * 1.71828, rel=0.005)
        assert rows["lex-listing"]["calls"] == pytest.approx(1 + 1.543, rel=0.005)

    @pytest.mark.parametrize("base", [0, 1])
    def test_a_candidate_is_counted_whole_at_the_n_that_is_named(self, tmp_path, base):
        source = tmp_path / "rotate.c"
        source.write_text(
            '#pragma GCC optimize "O0"\n#pragma clang optimize off\n'
            f"#define PERM_CANDIDATE_BASE {base}\n" + (ROOT / "examples/rotate.c").read_text()
        )
        found = counted(f"--candidate={source}")["rotate"]
        # Each of its two functions runs e - 1 times a permutation.
        assert (found["n"], found["calls"]) == (10, pytest.approx(2 * 1.71828, rel=0.002))

    def test_two_stand_side_by_side_in_the_terminal_and_the_page(self, tmp_path):
        shown = permbench(
            "explain", "lex-listing", "lex-iterative", "--out", tmp_path, env={"COLUMNS": "80"}
        ).stdout
        assert re.search(r"^lex-listing +lex-iterative$", shown, re.M)
        assert (
            re.search(r"^[\d.]+%, [\d.]+ runs a permutation", shown, re.M) and "permute+0x" in shown
        )
        assert "whole runs at n = 10" in shown
        assert "Simulated by callgrind" in shown and max(map(len, shown.splitlines())) <= 80
        assert "differ most" in shown.split("\n\n")[0]
        page = (tmp_path / "explain.html").read_text()
        for pattern in (r"permute\+0x\w+", r"[\d.]+%, [\d.]+ runs a permutation"):
            assert sorted(re.findall(pattern, page)) == sorted(re.findall(pattern, shown))

    def test_valgrinds_own_reason_is_passed_on(self, tmp_path):
        program(
            tmp_path / "valgrind",
            'for a; do case $a in --log-file=*) echo "==7== bad DWARF" >"${a#*=}";; esac; done',
        )
        line = refusal("explain", "lex-iterative", env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})
        assert line == "permbench: Valgrind failed: bad DWARF"


@pytest.mark.slow
def test_real_counters_are_used_where_perf_has_them(tmp_path):
    """The fake perf counts 1000 instructions for starting, and 7 for each of 5! permutations."""
    program(
        tmp_path / "perf",
        'shift 6; request=$(cat); echo "$request" | "$@"\n'
        'case $request in *" 5 1 1") count=1840;; *) count=1000;; esac\n'
        'echo "$count,,instructions:u,1,100.00,," >&2',
    )
    found = counted("lex-iterative", "-n", "5", env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})[
        "lex-iterative"
    ]
    assert (found["source"], found["instructions"], found["calls"]) == ("counters", 7, None)


@pytest.mark.slow
@needs("valgrind")
def test_bad_names_get_one_line():
    assert "unknown generator 'heap'; known: heap-recursive" in refusal("explain", "heap")
    assert "has no workload 'tour'" in refusal("explain", "lex-listing", "--workload=tour")
