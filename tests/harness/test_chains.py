"""What the gate keeps, and the history that is chained from it."""

import json
import math
from pathlib import Path

import pytest

from permbench.analysis import chain
from permbench.gate import causes
from permbench.results.load import load
from permbench.results.model import Commit, Gate, Judged
from repositories import BUILD, commit_files, head
from support import assert_same_picture, drawings_in, in_process, made_up_run, save, texts_in


@pytest.fixture(autouse=True)
def no_valgrind(monkeypatch):
    monkeypatch.setattr(causes, "add_functions", lambda *_: None)


def commit(name):
    return Commit(name * 40, "2026-01-01T00:00:00+00:00", False)


def link(base, new, commits=1, **ratios):
    run = made_up_run({}, {})
    rows = [
        Judged(
            name,
            "slower" if ratio > 1.03 else "same",
            1,
            ratio,
            ratio,
            ratio / 1.01,
            ratio * 1.01,
            0.01,
        )
        for name, ratio in ratios.items()
    ]
    run.commit, run.gate = commit(new), Gate("t", "bench", rows, [], commit(base), commits)
    return run


def chained(*runs):
    (found,) = chain.chains({str(index): run for index, run in enumerate(runs)}, 0.03)
    return found


def test_ratios_multiply_in_the_order_of_the_commits_whatever_their_dates_and_files():
    found = chained(link("c", "d", f=1.02), link("a", "b", f=1.1), link("b", "c", f=1))
    (curve,) = found.curves
    assert [place.id[0] for place in found.places] == list("abcd") and found.remarks == []
    assert curve.levels[3] == pytest.approx((math.log(1.1 * 1.02), 0.01 * math.sqrt(3)))
    assert [position for position, *_ in curve.steps] == [1]


def test_shards_and_repeated_jobs_make_one_link():
    unsure = link("a", "b", f=1.2)
    unsure.gate.benchmarks[0].verdict = "inconclusive"
    found = chained(unsure, link("a", "b", f=1.1), link("a", "b", g=1))
    assert [(one.name, round(one.levels[1].log, 3)) for one in found.curves] == [
        ("f", 0.095),
        ("g", 0),
    ]


def test_a_gap_a_range_and_small_changes_that_add_up_are_named():
    found = chained(link("a", "b", f=1.025, g=1), link("c", "d", 3, f=1.025, g=1.5))
    assert found.remarks == [
        "Nothing was measured from bbbbbbb to ccccccc.",
        "f has no step, but its small changes add up to +5.1%.",
    ]
    assert found.curves[1].steps[0][1].label == "ccccccc..ddddddd"


def test_results_that_lead_in_a_circle_are_still_drawn():
    assert (
        len(chained(link("a", "b", f=1.1), link("b", "a", f=0.9), link("a", "a", f=1)).places) == 2
    )


@pytest.mark.parametrize("damage", [{"ratio": 0}, {"low": None}, {"verdict": "x"}, {"margin": -1}])
def test_a_damaged_verdict_is_refused(tmp_path, damage):
    run = link("a", "b", f=1)
    vars(run.gate.benchmarks[0]).update(damage)
    done = in_process("report", save(run, tmp_path / "run"), status=2)
    assert "f has a verdict that no gate gives" in done.stderr


def steps(*arguments):
    done = in_process("history", *arguments, "--format=json")
    found = json.loads(done.stdout)["steps"]
    return [(step["commit"], round(step["ratio"], 2)) for step in found], done.stderr


def test_check_keeps_its_samples_and_a_report_that_can_be_redrawn(repository, tmp_path):
    base, kept = head(repository), tmp_path / "kept/one"
    slow = commit_files(repository, {"parts/a.txt": "120 - a\n50 - b"})
    in_process("check", "--base", base, *BUILD, "--out", kept, status=1)
    assert sorted(path.name for path in kept.iterdir()) == [
        "ratios.png", "ratios.svg", "report.html", "result.json",
    ]  # fmt: skip
    assert_same_picture(kept / "ratios.png", kept / "ratios.svg")
    run = load(kept).run
    assert [(row.build, round(row.samples_s[0] * 1e6)) for row in run.timed()] == [
        (0, 100),
        (1, 120),
    ]
    assert not any(
        word in (kept / "result.json").read_text() for word in (str(tmp_path), "SCRIPTED")
    )
    shown = in_process("report", kept, "--out", tmp_path / "again").stdout
    assert shown.startswith("1 slower, 1 added.")
    assert (tmp_path / "again/ratios.png").read_bytes() == (kept / "ratios.png").read_bytes()
    assert steps(kept.parent)[0] == [(slow, 1.2)]
    assert (
        "never overwritten"
        in in_process("check", "--base", base, *BUILD, "--out", kept, status=2).stderr
    )


@pytest.mark.slow
def test_a_range_is_filled_in_with_one_build_for_each_commit_and_resumed(repository, tmp_path):
    good, builds, kept = head(repository), tmp_path / "builds", tmp_path / "kept"
    changes = [{"x": 1}, {"parts/a.txt": "107 - a"}, {"broken": 1}, {"x": 2}, {"x": 3}]
    line = []
    for change in changes:
        Path("broken").unlink(missing_ok=True)
        line.append(commit_files(repository, change))
    build = f"git rev-parse HEAD >>'{builds}' && test ! -e broken && {BUILD[1]}"
    options = "--good", good, "--out", kept, "--build", build, *BUILD[2:]
    assert steps(*options, "--bad", line[3])[0] == [(line[1], 1.07)]
    assert sorted(builds.read_text().split()) == sorted([good, *line[:4]])
    builds.unlink()
    found, said = steps(*options)
    assert found == [(line[1], 1.07)] and "4 of 5 commits have their results" in said
    assert sorted(builds.read_text().split()) == sorted(line[3:])
    assert "+7%" in texts_in(*drawings_in(kept / "history.html"))
    assert "have their results" not in steps(*options, "--filter=a", "--bad", line[0])[1]


@pytest.mark.parametrize(
    ("words", "cause"),
    [("", "needs a folder"), ("--good=HEAD", "needs a folder"), (". --filter=a", "need --good")],
)
def test_options_that_would_be_ignored_are_refused(words, cause):
    assert cause in in_process("history", *words.split(), status=2).stderr
