"""These tests cover check, bisect and run with --build, and the commit that a run records."""

import fcntl
import json
import os
import re
import subprocess
import termios
from pathlib import Path

import pytest

from permbench.build import cache, commits
from permbench.build.toolchain import toolchains
from permbench.results import run_file
from permbench.results.load import load
from repositories import BUILD, PROGRAM, WRAPPER, commit_files, head, new_repository, write
from scripted import judged, verdicts_of
from support import ROOT, TINY, git, in_process, needs, read_csv


def snapshot(folder):
    """Returns the modification time of everything in the folder, including git's own files."""
    return {path: path.lstat().st_mtime_ns for path in folder.rglob("*")}


def test_check_builds_both_sides_in_copies(repository, library, monkeypatch):
    base = commit_files(repository, {"parts/c.txt": "1 file c", "time.txt": 100})
    write(repository, {"vendor/b.txt": "110 - b", "parts/d.txt": "1 - untracked", "time.txt": 50})
    before = snapshot(repository)
    monkeypatch.chdir("parts")
    rows, _ = judged("check", "--base", base, *BUILD, status=1)
    assert verdicts_of(rows) == {"a": "same", "b": "slower", "c": "faster", "untracked": "added"}
    assert snapshot(repository) == before


@pytest.mark.slow
def test_check_can_require_all_benchmarks(repository):
    write(repository, {"parts/a.txt": "100 - renamed"})
    rows, _ = judged("check", "--base=HEAD", "--require-all", *BUILD, status=3)
    assert verdicts_of(rows) == {"renamed": "added", "a": "removed"}


@pytest.mark.slow
def test_a_program_that_the_base_lacks_is_added(repository):
    write(repository, {"second.txt": "100 - b"})
    build = f'{BUILD[1]} && if [ -f second.txt ]; then cp "$SCRIPTED" second; fi'
    rows, _ = judged("check", "--base=HEAD", "--build", build, *PROGRAM, "--program=second")
    assert verdicts_of(rows) == {"a": "same", "b": "added"}


def failing_if(test):
    fail = 'echo one; echo "$PWD/x.c: *two*" >&2; exit 7'
    return "--build", f"if [ {test} new ]; then {fail}; fi; {BUILD[1]}", *PROGRAM


def test_a_failed_build_shows_its_output_only_in_the_log(repository):
    write(repository, {"new": ""})
    done = in_process("check", "--base=HEAD", "--format=markdown", *failing_if("-f"), status=2)
    said = "the working tree: the build exited with status 7\n    one\n    x.c: *two*\n"
    assert done.stderr.endswith(said) and "status 7" in done.stdout and "two" not in done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("wrapper", ["", "timeout 100"], ids=["in our group", "in its own group"])
def test_a_build_that_prompts_on_the_terminal_fails_and_says_why(repository, wrapper):
    terminal, device = os.openpty()
    build = f"{wrapper} sh -c 'read password </dev/tty'"
    done = subprocess.run(
        [ROOT / "scripts/bench", "run", "--build", build, *PROGRAM],
        start_new_session=True,
        preexec_fn=lambda: fcntl.ioctl(device, termios.TIOCSCTTY, 0),
        capture_output=True,
        text=True,
        timeout=60,
    )
    os.close(terminal)
    os.close(device)
    assert done.returncode == 2 and "cannot open /dev/tty" in done.stderr


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (failing_if("! -f"), "the build exited with status 7"),
        (("--build", f"[ ! -f new ] || {{ {BUILD[1]}; }}", *PROGRAM), "there is no such file"),
    ],
)
def test_against_a_base_that_gives_no_program_everything_is_added(repository, build, cause):
    write(repository, {"new": ""})
    rows, said = judged("check", "--base=HEAD", *build, status=3)
    assert verdicts_of(rows) == {"a": "added"} and re.search(f"Warning: .*HEAD: .*{cause}", said)


def test_a_branch_that_only_the_remote_has_is_found(repository, tmp_path, monkeypatch):
    git(tmp_path, "clone", repository, "checkout")
    monkeypatch.chdir(tmp_path / "checkout")
    git(".", "switch", "--detach")
    git(".", "branch", "--delete", "main")
    commit_files(Path.cwd(), {"parts/a.txt": "110 - a"})
    assert judged("check", "--base=main", *BUILD, status=1)[0]["a"]["verdict"] == "slower"


def test_a_name_may_hold_the_checkouts_path(repository):
    commit_files(repository, {"parts/a.txt": "100 - @/data/small"})
    write(repository, {"parts/a.txt": "200 - @/data/small"})
    assert verdicts_of(judged("check", "--base=HEAD", *BUILD, status=1)[0]) == {
        "data/small": "slower"
    }


@pytest.mark.slow
def test_the_base_is_built_again_only_if_something_has_changed(repository, tmp_path, monkeypatch):
    log, script = tmp_path / "builds.txt", tmp_path / "build.sh"
    script.write_text(BUILD[1])

    def builds():
        log.write_text("")
        judged("check", "--base=HEAD", "--build", f"echo >>{log}; sh {script}", *PROGRAM)
        return len(log.read_text())

    assert [builds(), builds()] == [2, 1]
    script.write_text(f"{BUILD[1]} # edited")
    assert [builds(), builds()] == [2, 1]
    monkeypatch.setenv("CXXFLAGS", "-O1")
    assert builds() == 2
    commit_files(repository, {})
    assert builds() == 2
    for kept in cache.place().glob("repositories/*/copy/*/bench.txt"):
        kept.write_text("50 - a\n")
    assert builds() == 2


@pytest.mark.slow
@needs("ccache")
def test_ccache_hits(repository, tmp_path, monkeypatch):
    monkeypatch.setenv("CCACHE_DIR", str(tmp_path / "ccache"))
    commit_files(repository, {"a.c": "int a;"})
    build = f'ccache cc -g -c "$PWD/a.c" && {BUILD[1]}'
    for _ in range(2):
        subprocess.run(["ccache", "--zero-stats"], check=True, capture_output=True)
        judged("check", "--base=HEAD", "--build", build, *PROGRAM)
    assert "cache_miss\t0\n" in subprocess.check_output(["ccache", "--print-stats"], text=True)


@pytest.mark.slow
@needs("gcc", "clang")
@pytest.mark.parametrize(
    ("compiling", "option", "cause"),
    [
        ("gcc $CFLAGS", "--cc=clang", "CC and CXX: a.o was compiled by GCC"),
        ("clang $CFLAGS", "--cc=gcc", "CC and CXX: a.o was compiled by "),
        ("gcc -O2", "--cflags=-O2 -funroll-loops", "a.o was compiled without -funroll-loops"),
        ("gcc $CFLAGS -O3", "--cflags=-O1", "a.o was compiled with -O3, and not -O1"),
        ("clang $CFLAGS -O3", "--cflags=-O1", "a.o was compiled with -O3, and not -O1"),
        ("gcc -O2", "--cflags=-O2 -DFAST", "nothing was compiled with -DFAST"),
        ("gcc -O1 $CFLAGS -mtune=native", "--cflags=-O2 -DFAST -Wall -flto", ""),
        ("$CC -O1 -Werror", "--cc=clang", ""),
    ],
)
def test_a_build_must_heed_the_compiler_and_the_flags(
    repository, scripted_program, compiling, option, cause
):
    write(repository, {"a.c": "double factor(void) { return 1; }"})
    build = (
        f"{compiling} -c a.c && cp parts/a.txt bench.txt && ${{CXX:-g++}} {scripted_program}.o a.o "
        "-o bench $(pkg-config --libs benchmark) -pthread"
    )
    words = "--build", build, *PROGRAM, option, "--rounds=1", "--out=../out"
    assert cause in in_process("run", *words, status=2 if cause else 0).stderr


@pytest.mark.slow
def test_bisect_keeps_the_benchmarks_that_the_slow_one_reads_from(repository):
    ids = [
        commit_files(repository, {"parts/a.txt": f"100 fill a\n{time} scan b"})
        for time in (100, 200, 200)
    ]
    assert in_process("bisect", "--good", ids[0], *BUILD).stdout.splitlines()[-1] == ids[1]


@pytest.mark.slow
def test_bisect_gives_a_range_if_the_culprit_does_not_build(repository):
    good = head(repository)
    fast = commit_files(repository, {})
    commit_files(repository, {"parts/a.txt": "200 - a", "broken": ""})
    (repository / "broken").unlink()
    mended = commit_files(repository, {})
    build = "--build", f"[ ! -f broken ] && {BUILD[1]}", *PROGRAM
    done = in_process("bisect", "--good", good, *build, status=3)
    assert done.stdout.splitlines()[-1] == f"{fast}..{mended}"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--base=HEAD", "--build=true", *PROGRAM), "working tree: bench does not run as a Google"),
        (("--base=HEAD", "--build=true", "--program=../bench"), "a path from the top"),
        (("--base=nowhere", *BUILD), "unknown revision 'nowhere'"),
    ],
)
def test_bad_input_is_named(repository, words, cause):
    assert cause in in_process("check", *words, status=2).stderr.splitlines()[-1]


@needs("git")
def test_a_build_needs_a_repository(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "your repository" in in_process("check", "--base=HEAD", *BUILD, status=2).stderr


@pytest.mark.slow
def test_a_shallow_clone_serves_as_far_as_it_reaches(repository, tmp_path, monkeypatch):
    for time in (100, 110):
        commit_files(repository, {"parts/a.txt": f"{time} - a"})
    git(tmp_path, "clone", "--depth=2", repository.as_uri(), "shallow")
    monkeypatch.chdir(tmp_path / "shallow")
    build = "--build", f"git log && {BUILD[1]}", *PROGRAM
    assert judged("check", "--base=HEAD^", *build, status=1)[0]["a"]["verdict"] == "slower"
    assert "git fetch --unshallow" in in_process("check", "--base=HEAD~2", *build, status=2).stderr


@pytest.mark.slow
def test_bisect_finds_the_commit_past_one_that_does_not_build(repository):
    good = commit_files(repository, {"parts/b.txt": "100 - f<int>(b)"})
    commit_files(repository, {"broken": ""})
    (repository / "broken").unlink()
    commit_files(repository, {})
    first = commit_files(repository, {"parts/b.txt": "110 iterations f<int>(b)"})
    commit_files(repository, {"parts/b.txt": "110 - f<int>(b)"})
    write(repository, {"parts/b.txt": "1 - uncommitted"})
    before = snapshot(repository)
    build = "--build", f"[ ! -f broken ] && {BUILD[1]}", *PROGRAM
    assert in_process("bisect", "--good", good, *build).stdout.splitlines()[-1] == first
    assert snapshot(repository) == before


def test_a_standard_goes_to_its_own_language_and_nothing_else_is_forced():
    (chosen,) = toolchains(None, ["-O2 -std=c++20 -std=c11"])
    assert chosen.variables() == {"CFLAGS": "-O2 -std=c11", "CXXFLAGS": "-O2 -std=c++20"}
    assert [toolchain.variables() for toolchain in toolchains(None, None)] == [{}]


@pytest.mark.slow
@needs("gcc", "clang")
def test_run_compares_compilers_and_flags(repository):
    """CC, CFLAGS, CXX and CXXFLAGS each change the time if they reach the build."""
    write(repository, {"time.c": "#ifdef __clang__\n2 *\n#endif\nBY"})
    factors = "$(($($CC $CFLAGS -E -P time.c))) * $(($($CXX $CXXFLAGS -E -P -xc++ time.c)))"
    build = f'cp "$SCRIPTED" real && echo "$((100 * {factors})) - a" >real.txt && {WRAPPER}'
    choices = "--cc=gcc", "--cc=clang", "--cflags=-DBY=1", "--cflags=-DBY=3"
    in_process("run", "--build", build, *PROGRAM, *choices, "--rounds=4", "--out=../out")
    rows = read_csv(repository / "../out/compilers.csv")
    found = {
        (row["compiler"].split()[0], row["flags"].split()[-1], row["generator"]): float(
            row["ratio"]
        )
        for row in rows
    }
    expected = {("gcc", "-DBY=3"): 9, ("clang", "-DBY=1"): 4, ("clang", "-DBY=3"): 36}
    assert found == pytest.approx(
        {(*key, name): by for key, by in expected.items() for name in ("a/manual_time", "geomean")}
    )
    assert {(row["base_flags"][-6:], row["verdict"]) for row in rows} == {("-DBY=1", "slower")}


@pytest.mark.slow
def test_run_goes_on_past_a_build_that_fails(repository):
    build = f'case $CFLAGS in -O1) echo "not so"; exit 1;; esac; {WRAPPER}'
    build += ' && cp "$SCRIPTED" real && cp parts/a.txt real.txt'
    words = "--cflags=-O1", "--cflags=-O2", "--quick", "--out=../out"
    assert "not so" in in_process("run", "--build", build, *PROGRAM, *words, status=2).stderr
    stored = json.loads(Path("../out/result.json").read_text())["builds"][0]["error"]
    assert stored == "the build exited with status 1"
    assert [row["flags"][-3:] for row in read_csv(Path("../out/summary.csv"))] == ["-O2"]


@pytest.mark.slow
def test_history_follows_the_commits_of_a_programs_runs(repository, monkeypatch):
    ids = []
    for day, time in enumerate([100] * 3 + [150] * 3, 1):
        monkeypatch.setenv("GIT_COMMITTER_DATE", f"2026-01-0{day}T00:00:00Z")
        ids.append(commit_files(repository, {"parts/a.txt": f"{time} - a"}))
        in_process("run", *BUILD, "--rounds=1", f"--out=../runs/{9 - day}")
        # The probe readings are dropped, since times in cycles would depend on the real clock rate.
        stored = Path(f"../runs/{9 - day}/result.json")
        run = load(stored).run
        run.measurements[0].clocks_ghz = run.measurements[0].widths = []
        stored.write_text(run_file.dumps(run))
    (step,) = json.loads(in_process("history", "../runs", "--format=json").stdout)["steps"]
    assert step == {"name": "a/manual_time", "commit": ids[3], "ratio": pytest.approx(1.5)}


def test_the_commit_is_that_of_the_timed_code(repository, tmp_path):
    other = new_repository(tmp_path / "other", {"mine.c": ""})
    assert commits.of_program(other / "bench").id == head(other)
    assert commits.of_program(tmp_path / "bench").id == head(repository)
    write(other, {"untracked.c": ""})
    found = [commits.of_files([other / name]) for name in ("mine.c", "untracked.c")]
    assert [(commit.id, commit.dirty) for commit in found] == [
        (head(other), False),
        (head(other), True),
    ]
    assert commits.of_files([other / "mine.c", repository / "parts/a.txt"]) is None
    assert not commits.of_tree(other).dirty
    write(other, {"mine.c": "changed"})
    assert commits.of_tree(other).dirty


@pytest.mark.slow
def test_a_candidates_run_records_its_own_commit(repository):
    mine = commit_files(repository, {"mine.c": (ROOT / "examples/rotate.c").read_text()})
    in_process("run", *TINY, "--candidate=mine.c", "--filter=^mine$", "--out=../out")
    assert json.loads(Path("../out/result.json").read_text())["commit"]["id"] == mine
