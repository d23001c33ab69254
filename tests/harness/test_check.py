"""These tests run the gate end to end, on changes too large for noise to hide."""

import json
import os
import re
import shutil

import pytest

from permbench.build import commits
from permbench.build.git import commits_between
from permbench.calibration.tally import MORE_WORK, MOVED, SAME_CODE, Tally
from support import (
    RELEASED,
    ROOT,
    commit_all,
    edit,
    git,
    needs_release,
    permbench,
    refusal,
    verdicts,
)

VISIT = "        tally = visit(job, p, tally);\n    } while"
DAWDLE = "        for (volatile int wait = 0; wait < 20; wait++) {}\n"


def check(project, pattern, status):
    arguments = ("--base=HEAD", "--format=json", "--threshold=30", "-n", "11", "--filter", pattern)
    return permbench("check", *arguments, cwd=project, status=status)


@pytest.mark.slow
def test_a_slowdown_is_caught_and_nothing_is_dropped_or_touched(project):
    table = project / "src/libperm/generators/meson.build"
    edit(table, "  ['denes', 'recursive'],\n", "")
    commit_all(project)
    edit(table, "['plain', 'recursive']", "['denes', 'recursive']")
    edit(project / "src/libperm/generators/lex_iterative.c", VISIT, DAWDLE + VISIT)
    before = git(project, "status", "--porcelain", "--ignored"), git(project, "diff")

    done = check(project, "^(lex-iterative|heap-iterative|(denes|plain)-recursive)$", status=1)
    assert verdicts(done) == {
        "heap-iterative/barrier/11": "same",
        "lex-iterative/barrier/11": "slower",
        "denes-recursive/barrier/11": "added",
        "plain-recursive/barrier/11": "removed",
    }
    assert (git(project, "status", "--porcelain", "--ignored"), git(project, "diff")) == before
    if shutil.which("valgrind"):
        heap, lex = json.loads(done.stdout)["benchmarks"][:2]
        assert heap["new_instructions"] == pytest.approx(heap["old_instructions"], rel=5e-3)
        assert lex["new_instructions"] > lex["old_instructions"] + 60
        assert lex["new_counts"]["stores"] > lex["old_counts"]["stores"] + 19


@pytest.mark.slow
def test_a_generator_that_became_wrong_fails_the_check(project):
    edit(project / "src/libperm/generators/swap_iterative.c", "++i == k", "++i >= 2")
    done = check(project, "swap-iterative", status=2)
    assert verdicts(done) == {"swap-iterative/barrier/11": "failed"}
    assert "working tree: n = 3" in done.stdout


@pytest.mark.slow
def test_a_slowdown_at_n_12_alone_and_one_at_the_end_of_a_run_are_caught(project):
    generators = project / "src/libperm/generators"
    edit(generators / "lex_iterative.c", VISIT, f"        if (job->n == 12) {DAWDLE}{VISIT}")
    edit(
        generators / "swap_iterative.c",
        "return tally;",
        "for (volatile size_t left = 8 * perm_factorial(levels); left--;) {}\nreturn tally;",
    )
    shown = permbench(
        "check", "--base=HEAD", "--threshold=30", "--filter=^(lex|swap)-it", cwd=project, status=1
    ).stdout
    assert re.search(r"lex-iterative/barrier/12 +slower", shown)
    assert re.search(r"swap-iterative/barrier/12 +slower", shown)
    if shutil.which("valgrind"):
        assert re.search(r"lex-iterative +old .*\nlex-iterative +new ", shown)


@pytest.mark.slow
@needs_release()
@pytest.mark.parametrize("command", [("check", "--base"), ("bisect", "--good")])
def test_a_base_that_is_too_old_gets_one_refusal(command):
    assert f"{RELEASED}" in (line := refusal(*command, RELEASED, cwd=ROOT)) and "too old" in line


@pytest.fixture
def own_repository(tmp_path):
    """Makes a repository with a user's generator. Its third commit does not compile, and a header
    makes it slow from the fourth on."""
    folder = tmp_path / "mine"
    (folder / "code").mkdir(parents=True)
    git(folder, "init", "--initial-branch=main")
    source = (
        (ROOT / "examples/rotate.c").read_text().replace("PERM_VISIT(p);", "PERM_VISIT(p); DAWDLE")
    )
    (folder / "code/mine.c").write_text('#include "../dawdle.h"\n' + source)
    for body in ("", "", "broken(", DAWDLE, DAWDLE):
        (folder / "dawdle.h").write_text(f"#define DAWDLE {body}\n")
        commit_all(folder)
    return folder


OWN = ("--candidate=code/mine.c", "--threshold=30")


@pytest.mark.slow
def test_a_users_generator_is_gated_in_its_own_repository(own_repository):
    done = permbench("check", "--base=HEAD~3", *OWN, "--format=json", cwd=own_repository, status=1)
    assert verdicts(done) == {"mine/barrier/12": "slower"}


@pytest.mark.slow
def test_bisect_skips_what_does_not_build_and_touches_nothing(own_repository):
    (own_repository / "dawdle.h").write_text("/* unfinished */\n")
    before = git(own_repository, "status", "--porcelain", "--branch", "--ignored")
    done = permbench("bisect", "--good=HEAD~4", *OWN, "-n", "8", cwd=own_repository, status=3)
    commits = git(own_repository, "rev-list", "--reverse", "HEAD").split()
    assert done.stdout.splitlines()[-1] == f"{commits[1]}..{commits[3]}"
    assert f"skipped {commits[2][:12]}" in done.stderr
    assert git(own_repository, "status", "--porcelain", "--branch", "--ignored") == before


def test_bisect_leaves_out_what_lacks_the_good_commits_changes(own_repository):
    git(own_repository, "switch", "--create", "side", "HEAD~2")
    git(own_repository, "commit", "--allow-empty", "--message=Good")
    git(own_repository, "commit", "--allow-empty", "--message=After it")
    git(own_repository, "switch", "main")
    git(own_repository, "merge", "--no-edit", "side")
    commit_all(own_repository)
    good, merge, bad = git(own_repository, "rev-parse", "side~1", "HEAD~1", "HEAD").split()
    assert commits_between(own_repository, good, bad) == [merge, bad]


@pytest.mark.slow
def test_the_base_is_the_revisions_own_wherever_its_files_were(own_repository):
    """The candidate has moved, and its slowdown is in a file with any name, found through -I."""
    (own_repository / "include").mkdir()
    (own_repository / "dawdle.h").write_text("#include <pace.table>\n")
    pace = own_repository / "include/pace.table"
    pace.write_text("#define DAWDLE\n")
    commit_all(own_repository)
    git(own_repository, "mv", "code", "moved")
    pace.write_text(f"#define DAWDLE {DAWDLE}\n")
    done = permbench(
        "check", "--base=HEAD", "--candidate=moved/mine.c", "--threshold=30", "-n", "8",
        f"--cflags=-O0 -I{pace.parent}", "--format=json", cwd=own_repository, status=1,
    )  # fmt: skip
    assert verdicts(done) == {"mine/barrier/8": "slower"}


def test_bisect_needs_an_ancestor(project):
    commit_all(project)
    assert "is not an ancestor" in refusal("bisect", "--good=HEAD", "--bad=HEAD~1", cwd=project)


def test_gits_own_objection_is_passed_on(project, monkeypatch, capsys):
    monkeypatch.setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    said = permbench("check", "--base=HEAD", cwd=project, status=2).stderr
    assert "dubious ownership" in said and "safe.directory" in said
    assert commits.of_tree(project) is None
    assert "will name no commit: git: detected dubious ownership" in capsys.readouterr().err


def test_a_missing_revision_gets_the_remedy(project, tmp_path):
    assert "unknown revision 'nowhere'" in refusal("check", "--base", "nowhere", cwd=project)
    assert "unknown revision" in refusal("check", "--base=--all", cwd=project)
    summary = permbench("check", "--base=nowhere", "--format=markdown", cwd=project, status=2)
    assert "The check failed: unknown revision" in summary.stdout
    commit_all(project)
    git(tmp_path, "clone", "--depth=1", project.as_uri(), "shallow")
    assert "git fetch --unshallow" in refusal("check", "--base=HEAD~1", cwd=tmp_path / "shallow")


@pytest.mark.slow
def test_calibration_runs_its_three_cases():
    gross = ("--threshold=40", "--slowdown=200")
    shown = permbench("calibrate", "--runs=1", "--gate-only", *gross).stdout
    assert re.search(r"slower: caught +1 of 1", shown)
    assert "19 in 20 caught: met" in shown and "10 inconclusive: met" in shown


def test_calibration_counts_what_it_says():
    tally = Tally()
    tally.add(SAME_CODE, "", {"a/b/9": "faster", "b/b/9": "slower"})
    tally.add(MOVED, "", {"a/b/9": "same", "b/b/9": "inconclusive"})
    tally.add(MORE_WORK, "a", {"a/b/9": "slower", "b/b/9": "same"})
    assert tally.column() == ["1 of 1", "0 of 1", "1 of 1", "0 of 1", "1 of 6", "0 s"]
    assert tally.targets([SAME_CODE, MOVED]).count("MISSED") == 2
    assert tally.targets([MOVED]).count("MISSED") == 1
