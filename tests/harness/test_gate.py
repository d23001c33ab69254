"""The gate's methods and verdicts, and bisection, on the stand-in."""

import itertools
import re
import subprocess
from dataclasses import replace

import pytest

from permbench.build.meson import Binaries
from permbench.gate import bisection, paired
from permbench.gate.generators import GeneratorSubjects, Side
from permbench.gate.paired import Rules
from permbench.gate.verdicts import exit_status
from permbench.measure import counting, programs
from permbench.measure.counting.stretch import Profile
from permbench.results.model import Build, Counts
from stand_in import NANOSECONDS, Programs, World


def compared(old, new, rules, scheduler):
    return paired.compare(GeneratorSubjects(old, new, rules), rules, scheduler)


def check(pattern, *, old=None, new=None, threshold=0.03, n=None, candidates=((), ()), world=None):
    world = world or World()
    sides = [
        Side(Programs(world, **(build or {})), names)
        for build, names in zip((old, new), candidates, strict=True)
    ]
    rules = Rules(threshold, 45, pattern and re.compile(pattern), n, any(candidates))
    return {row.name: row for row in compared(*sides, rules, world.scheduler()).comparisons}


def verdicts(found):
    return {name: row.verdict for name, row in found.items()}


def times(**changes):
    return {"nanoseconds": NANOSECONDS | {name.replace("_", "-"): t for name, t in changes.items()}}


def test_without_a_filter_it_judges_the_library_at_n_12_within_its_budget():
    world = World()
    found = check(None, new=times(lex_iterative=6.4, heap_block=0.18), world=world)
    assert world.seconds < 45 and len(found) == 9
    assert {name: verdict for name, verdict in verdicts(found).items() if verdict != "same"} == {
        "lex-iterative/barrier/12": "slower",
        "heap-block/barrier/12": "faster",
    }
    assert all(row.note.startswith("estimate") for row in found.values())


def test_a_slowdown_that_shows_only_at_n_12_is_caught():
    slow = {"from_n": (12, 2)}
    assert set(verdicts(check("block|^lex-it", new=slow)).values()) == {"slower"}
    assert verdicts(check("block", new=slow, n=11)) == {"heap-block/barrier/11": "same"}


def test_an_unlucky_copy_of_the_same_code_is_not_slower():
    old, new = ({"pages": factor, "page_effect": 0.03} for factor in (0.95, 1.05))
    assert set(verdicts(check("^lex-it", old=old, new=new)).values()) == {"same"}


def test_a_renewed_program_is_another_file_with_the_same_content(tmp_path):
    path = tmp_path / "perm-bench"
    path.write_text("#!/bin/sh\necho hello\n")
    path.chmod(0o755)
    before = path.stat()
    (tmp_path / "counts").mkdir()
    with programs.Programs(Binaries(tmp_path, Build("cc", "-O3"))).renewed(0):
        assert path.stat().st_ino != before.st_ino and subprocess.check_output(path) == b"hello\n"
    assert sorted(entry.name for entry in tmp_path.iterdir()) == ["counts", "perm-bench"]


def test_a_slow_end_is_caught_though_no_slice_reaches_it():
    (found,) = check("^lex-it", new={"at_the_end_s": {"lex-iterative": 0.01}}).values()
    assert found.verdict == "slower" and "end of a run" in found.note


def test_a_slow_middle_is_caught_though_no_slice_reaches_it():
    (found,) = check("^lex-it", new={"after_the_start": 2}).values()
    assert found.verdict == "slower" and "in the middle" in found.note


def test_a_set_up_and_end_that_stay_undecided_are_not_called_the_same():
    """At a small n, the working tree is by turns much faster and much slower than the base."""
    world = World(0)
    new, factors = Programs(world), itertools.cycle([0.1] * 4 + [2.8] * 4)
    scheduler = replace(
        world.scheduler(),
        on_round=lambda: setattr(new, "at_a_small_n", next(factors)),
    )
    rules = Rules(0.03, 2, re.compile("^lex-it"))
    (found,) = compared(Side(Programs(world)), Side(new), rules, scheduler).comparisons
    assert found.verdict == "inconclusive" and exit_status([found], strict=True) == 3
    assert found.note.startswith("same (estimate), but undecided in set-up")


def test_a_base_too_old_for_slices_is_timed_whole_and_says_so():
    found = check("block|^lex-it", old={"old": True}, new={"from_n": (12, 2)}, world=World(0))
    assert verdicts(found) == {
        "heap-block/barrier/12": "slower",
        "lex-iterative/barrier/10": "same",
    }
    assert (
        "whole at n = 10, as the base is too old for estimates"
        in found["lex-iterative/barrier/10"].note
    )


MINE = {"candidates": [("mine",)] * 2}


def test_a_candidate_is_timed_whole_at_an_n_that_fits_the_budget():
    found = check(None, old=times(candidate=6), new=times(candidate=7), **MINE)
    assert verdicts(found) == {"mine/barrier/10": "slower"}


def test_a_slowdown_so_gross_that_it_uses_up_the_budget_is_caught():
    world = World()
    found = check(None, old=times(candidate=6), new=times(candidate=600), world=world, **MINE)
    assert list(verdicts(found).values()) == ["slower"] and world.seconds < 75


@pytest.mark.parametrize(("factor", "verdict"), [(1, "same"), (1.5, "slower")])
def test_a_candidate_is_also_run_whole_at_n_12(factor, verdict):
    old, new = times(candidate=6), times(candidate=6) | {"after_the_start": factor}
    (found,) = check(None, old=old, new=new, threshold=0.1, **MINE).values()
    assert found.verdict == verdict
    if verdict == "slower":
        assert found.name == "mine/barrier/12" and "whole runs" in found.note
        assert found.ratio.value == pytest.approx(factor, rel=0.05)


def test_the_gate_decides_though_each_process_takes_a_second_to_start():
    slow = {"start_s": 1}
    found = check(None, old=slow, new=slow | times(lex_iterative=6.4))
    assert sorted(verdicts(found).values()) == ["same"] * 8 + ["slower"]


def test_both_sides_are_counted_at_one_n_though_only_one_has_slices(monkeypatch):
    def profiles(jobs, *_, **__):
        return [Profile(Counts("lex", "cc", job.asked.n, "simulated"), 1) for job in jobs]

    monkeypatch.setattr(counting, "available", lambda: True)
    monkeypatch.setattr(counting, "profiles", profiles)
    world, builds = World(), ({}, {"unsliceable": ("lex-listing",), "after_the_start": 2})
    sides = [Side(Programs(world, **build)) for build in builds]
    rules = Rules(0.1, 75, re.compile("lex-l"))
    subjects = GeneratorSubjects(*sides, rules)
    outcome = paired.compare(subjects, rules, world.scheduler())
    assert "at a smaller n" in subjects.notes(outcome.comparisons)[0]
    (found,) = outcome.comparisons
    assert (found.name, found.old_counts.n, found.new_counts.n) == ("lex-listing/barrier/12", 9, 9)


def test_added_removed_and_wrong():
    old = {
        "nanoseconds": {"lex-iterative": 6, "lex-recursive": 6, "swap-iterative": 6},
        "wrong": ("swap-iterative",),
    }
    new = {
        "nanoseconds": {"lex-iterative": 6, "heap-block": 1, "swap-iterative": 6},
        "wrong": ("lex-iterative",),
    }
    found = check(None, old=old, new=new)
    assert [(row.verdict, row.broken_now) for row in found.values()] == [
        ("failed", True), ("added", False), ("failed", False), ("removed", False),
    ]  # fmt: skip


def test_a_generator_that_is_wrong_on_both_sides_is_not_the_changes_fault():
    wrong = {"wrong": ("lex-iterative",)}
    (found,) = check("^lex-it", old=wrong, new=wrong).values()
    assert (found.verdict, found.broken_now, found.note) == (
        "failed",
        False,
        "both sides: n = 3: wrong",
    )


@pytest.mark.parametrize("first", range(9))
def test_bisection_finds_any_commit_in_few_steps(first):
    asked = []
    culprit = bisection.first_slow(list("012345678"), lambda c: asked.append(c) or int(c) >= first)
    assert (culprit.commit, culprit.skipped_before) == (str(first), []) and len(asked) <= 4


@pytest.mark.parametrize(
    ("broken", "commit", "doubts"), [("34", "6", []), ("45", "6", ["4", "5"]), ("6", "7", ["6"])]
)
def test_bisection_steps_round_commits_that_cannot_be_judged(broken, commit, doubts):
    culprit = bisection.first_slow(
        list("012345678"), lambda c: None if c in broken else int(c) >= 6
    )
    assert (culprit.commit, culprit.skipped_before) == (commit, doubts)
