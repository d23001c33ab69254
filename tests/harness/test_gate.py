"""The gate's methods and verdicts, and bisection, on the stand-in."""

import re
import subprocess

import pytest

from permbench.build.recipe import Binaries
from permbench.gate import bisection, paired
from permbench.gate.generators import GeneratorSubjects, Side
from permbench.gate.paired import Rules
from permbench.measure import counting, launcher
from permbench.measure.counting.profile import Profile
from permbench.results.model import Build, Counts
from stand_in import NANOSECONDS, Programs, World


def compared(old, new, rules, scheduler):
    return paired.compare(GeneratorSubjects(old, new, rules), rules, scheduler)


def check(
    pattern,
    *,
    old=None,
    new=None,
    threshold=0.03,
    budget_s=None,
    n=None,
    candidates=((), ()),
    world=None,
):
    world = world or World(spell_s=2, turns_s=(0.05,))
    sides = [
        Side(Programs(world, **(build or {})), names)
        for build, names in zip((old, new), candidates, strict=True)
    ]
    rules = Rules(threshold, budget_s, pattern and re.compile(pattern), n, any(candidates))
    return {row.name: row for row in compared(*sides, rules, world.scheduler()).comparisons}


def verdicts(found):
    return {name: row.verdict for name, row in found.items()}


def times(**changes):
    return {"nanoseconds": NANOSECONDS | {name.replace("_", "-"): t for name, t in changes.items()}}


def test_without_a_filter_it_judges_the_librarys_generators_at_n_12_and_its_operations():
    found = check(None, new=times(lex_iterative=6.4, heap_block=0.18))
    assert {name: verdict for name, verdict in verdicts(found).items() if verdict != "same"} == {
        "lex-iterative/barrier/12": "slower",
        "heap-block/barrier/12": "faster",
    }
    assert list(found)[9:] == ["rank/lex/20", "random/libperm/20"]
    assert found["lex-iterative/barrier/12"].ratio.value == pytest.approx(6.4 / 6, rel=0.01)


def test_a_slowdown_that_shows_only_at_n_12_is_caught():
    slow = {"from_n": (12, 2)}
    assert set(verdicts(check("block|^lex-it", new=slow)).values()) == {"slower"}
    assert verdicts(check("block", new=slow, n=11)) == {"heap-block/barrier/11": "same"}


def test_an_unlucky_copy_of_the_same_code_is_not_slower():
    old, new = ({"pages": factor, "page_effect": 0.03} for factor in (0.95, 1.05))
    assert set(verdicts(check("^lex-it", old=old, new=new, budget_s=2000)).values()) == {"same"}


def test_a_renewed_program_is_another_file_with_the_same_content(tmp_path):
    path = tmp_path / "perm-bench"
    path.write_text("#!/bin/sh\necho hello\n")
    path.chmod(0o755)
    before = path.stat()
    (tmp_path / "counts").mkdir()
    with launcher.Launcher(Binaries(tmp_path, Build("cc", "-O3"))).renewed(0):
        assert path.stat().st_ino != before.st_ino and subprocess.check_output(path) == b"hello\n"
    assert sorted(entry.name for entry in tmp_path.iterdir()) == ["counts", "perm-bench"]


MINE = {"candidates": [("mine",)] * 2}


@pytest.mark.parametrize(("share", "verdict"), [(0.01, "same"), (0.05, "slower")])
def test_the_end_of_a_candidates_run_at_n_12_has_the_usual_threshold(share, verdict):
    slow_end = {"at_the_end_s": {"candidate": share * 6e-9 * 479001600}}
    found = check(None, old=times(candidate=6), new=times(candidate=6) | slow_end, **MINE)
    assert verdicts(found) == {"mine/barrier/12": verdict}


def test_a_new_sleep_is_slower_and_both_sides_then_go_by_the_wall_clock():
    world = World(0)
    (found,) = check("block", new={"sleeps_s": {"heap-block": 0.02}}, world=world).values()
    wall_s = 1.25 * 0.2e-9 * 479001600
    assert (found.old_s, found.new_s) == pytest.approx((wall_s, wall_s + 0.02), rel=0.01)
    assert found.verdict == "slower" and "by the wall clock" in found.note


def test_a_slowdown_so_gross_that_it_uses_up_the_budget_is_caught():
    found = check(None, old=times(candidate=6), new=times(candidate=60), budget_s=20, **MINE)
    assert list(verdicts(found).values()) == ["slower"]


def test_a_large_n_is_announced_and_gets_its_verdict_past_the_longest_budget(capsys):
    found = check("^lex-it", n=15, world=World(0, turns_s=(20,)))
    assert verdicts(found) == {"lex-iterative/barrier/15": "same"}
    assert re.match(
        r"permbench: warning: this run will take about 1\d\.\d h", capsys.readouterr().err
    )


def test_rounds_side_by_side_stop_at_each_look():
    world = World(0, turns_s=(1,))
    rules = Rules(0.03, None, re.compile("^lex-it"))
    sides = Side(Programs(world)), Side(Programs(world))
    (found,) = compared(*sides, rules, world.scheduler(cores=(0, 1, 2))).comparisons
    assert (found.verdict, found.note) == ("same", "4 rounds")


def test_both_sides_are_counted_whole_at_an_n_that_the_note_names(monkeypatch):
    def profiles(jobs, **_):
        return [Profile(Counts("lex", "cc", job.asked.n, "simulated"), 1) for job in jobs]

    monkeypatch.setattr(counting, "available", lambda: True)
    monkeypatch.setattr(counting, "profiles", profiles)
    world, rules = World(0, turns_s=(1,)), Rules(0.1, 75, re.compile("lex-l|rank"))
    subjects = GeneratorSubjects(Side(Programs(world)), Side(Programs(world)), rules)
    listing, rank = found = paired.compare(subjects, rules, world.scheduler()).comparisons
    assert "from whole runs at n = 8," in subjects.notes(found)[1] and rank.new_counts is None
    assert (listing.name, listing.old_counts.n, listing.new_counts.n) == (
        "lex-listing/barrier/12", 8, 8,
    )  # fmt: skip


def test_added_removed_and_wrong():
    old = {
        "nanoseconds": {"lex-iterative": 6, "lex-recursive": 6, "swap-iterative": 6},
        "wrong": ("swap-iterative",),
    }
    new = {
        "nanoseconds": {"lex-iterative": 6, "heap-block": 1, "swap-iterative": 6},
        "wrong": ("lex-iterative",),
    }
    found = check("-", old=old, new=new)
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
