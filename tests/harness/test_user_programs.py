"""These tests cover pair and `run --program` on programs that are already built."""

import json
import os
import socket
import subprocess
from pathlib import Path

import pytest

import scripted
from permbench.measure import server, user_program
from scripted import judged, verdicts_of
from support import commit_all, git, google_file, in_process, read_csv, verdicts


@pytest.fixture
def program(scripted_program, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda path, *lines: scripted.copy(scripted_program, Path(path), *lines)


@pytest.fixture
def pair(program):
    def judge(old, new, *arguments, status=0):
        sides = program("old/bench", *old), program("new/bench", *new)
        return judged("pair", *sides, *arguments, status=status)[0]

    return judge


def shell_script(path, text):
    """In the text, $report is the file that the program is to write."""
    report = "for word; do case $word in --benchmark_out=*) report=${word#*=};; esac; done"
    path.write_text(f"#!/bin/sh\n{report}\n{text}\n")
    path.chmod(0o755)
    return path


def rewritten(path, edit):
    """Writes a program that runs ./real and passes its report through sed."""
    real = './real "$@" --benchmark_out=/dev/fd/3 3>&1 >/dev/null'
    listing = 'case "$*" in *list_tests=true*) exec ./real "$@";; esac'
    return shell_script(path, f"{listing}\n{real} | sed '{edit}' >\"$report\"")


def test_pair_gives_each_benchmark_its_verdict(pair):
    old = ["100 - kept", "100 - slowed", "100 - sped", "100 - gone"]
    rows = pair(old, ["101 - kept", "105 - slowed", "50 - sped", "7 - new"], status=1)
    assert verdicts_of(rows) == {
        "kept": "same",
        "slowed": "slower",
        "sped": "faster",
        "new": "added",
        "gone": "removed",
    }
    found = [rows["slowed"][key] for key in ("old_s", "new_s", "ratio")]
    assert found == pytest.approx([100e-6, 105e-6, 1.05])


def test_the_threshold_and_the_filter_hold(pair):
    rows = pair(["100 - a", "1 crash b"], ["105 - a", "1 crash b"], "--threshold=6", "--filter=^a")
    assert verdicts_of(rows) == {"a": "same"}


@pytest.mark.parametrize(("options", "status"), [((), 0), (("--require-all",), 3)])
def test_a_removed_benchmark_fails_only_on_request(pair, options, status):
    rows = pair(["100 - a", "100 - b"], ["100 - a"], *options, status=status)
    assert rows["b"]["verdict"] == "removed"


@pytest.mark.parametrize("longest_filter", [16_000, 10])
def test_any_name_selects_itself_alone(pair, monkeypatch, longest_filter):
    """After the crash, a pass must name the others, or leave that one out if they are many."""
    monkeypatch.setattr(user_program, "LONGEST_FILTER", longest_filter)
    names = ["a.c", "abc", "f<map<int, char*>, int (*)[3]>", 'x{2}|^$+?\\d "é"', "-a", "a_mean"]
    lines = ["1 crash a|c", *(f"{100 + index} - {name}" for index, name in enumerate(names))]
    rows = pair(lines, lines)
    assert verdicts_of(rows) == {"a|c": "failed"} | dict.fromkeys(names, "same")
    assert [rows[name]["new_s"] for name in names] == pytest.approx(
        [n / 1e6 for n in range(100, 106)]
    )


@pytest.mark.parametrize("trait", ["-", "repeats", "aggregates"])
def test_benchmarks_of_one_name_are_matched_in_order(pair, trait):
    old, new = ([f"100 {trait} twin", f"{time} {trait} twin"] for time in (200, 220))
    first, second = pair(old, new, status=1).values()
    assert (first["verdict"], second["verdict"]) == ("same", "slower")
    assert second["name"] == f"{first['name']} #2" and second["old_s"] == pytest.approx(200e-6)


def test_unequally_many_of_one_name_are_not_matched(pair):
    rows = pair(["100 - a", "200 - a"], ["200 - a"], status=3)
    assert rows["a"]["verdict"] == "inconclusive" and "2 and 1" in rows["a"]["note"]


def test_fixed_settings_and_threads_are_kept(pair):
    traits = ("iterations", "min_time", "threads")
    rows = pair(*([f"{time} {trait} b" for trait in traits] for time in (100, 110)), status=1)
    assert list(rows) == ["b/iterations:3", "b/min_time:0.020", "b/threads:2"]
    assert [row["ratio"] for row in rows.values()] == pytest.approx([1.1] * 3)


def test_threads_get_all_cores(program):
    program("real", "100 threads a")
    logged = shell_script(Path("bench"), 'echo "$(nproc) $*" >>cores.txt; exec ./real "$@"')
    judged("pair", logged, logged)
    timed = [line for line in Path("cores.txt").read_text().splitlines() if "min_time" in line]
    assert {int(line.split()[0]) for line in timed} == {len(os.sched_getaffinity(0))}


@pytest.mark.slow
@pytest.mark.parametrize(("version", "status"), [("v1.8.5", 1), ("v1.9.0", 0)])
def test_a_time_that_the_library_no_longer_divides_by_the_threads_is_no_slowdown(
    program, version, status
):
    program("real", "100 threads a")
    edit = 's/"library_build_type"/"library_version": "{}", &/; s/"real_time".*/"real_time": {},/'
    old = rewritten(Path("old"), edit.format("v1.8.4", 100))
    new = rewritten(Path("new"), edit.format(version, 200))
    (row,) = judged("pair", old, new, status=status)[0].values()
    assert row["ratio"] == pytest.approx(1 + status)


def test_a_changed_setting_hides_no_slowdown(pair):
    ((name, row),) = pair(["100 iterations b"], ["110 min_time b"], status=1).items()
    assert name == "b/min_time:0.020" and "it was b/iterations:3" in row["note"]


def test_what_a_program_prints_is_no_benchmark(pair):
    lines = ["0 chatter c/manual_time", "1 crash a", "100 - b"]
    assert verdicts_of(pair(lines, lines)) == {"a": "failed", "b": "same"}


def test_programs_run_in_the_current_folder(pair):
    Path("time.txt").write_text("250")
    assert pair(["1 file a"], ["1 file a"])["a"]["new_s"] == pytest.approx(250e-6)


def test_arguments_reach_the_programs_and_the_environments_flags_do_not(pair, monkeypatch):
    monkeypatch.setenv("BENCHMARK_FILTER", "b")
    lines = ["100 - a", "100 - b"]
    assert list(pair(lines, lines, "--", "--benchmark_filter=^a")) == ["a"]
    assert list(pair(lines, lines)) == ["a", "b"]


@pytest.mark.slow
def test_each_side_loads_its_own_library_through_origin(program, scripted_program):
    for side, factor in (("old", 1), ("new", 1.2)):
        Path(side, "lib").mkdir(parents=True)
        command = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", f"{side}/lib/libfactor.so"]
        source = f"double factor(void) {{ return {factor}; }}"
        subprocess.run(command, input=source, text=True, check=True)
    flags = "-Lold/lib", "-Wl,--no-as-needed,-rpath,$ORIGIN/../lib", "-lfactor"
    linked = scripted.link(scripted_program.with_suffix(".o"), Path("linked"), *flags)
    sides = [scripted.copy(linked, Path(side, "bin/bench"), "100 - a") for side in ("old", "new")]
    assert judged("pair", *sides, status=1)[0]["a"]["ratio"] == pytest.approx(1.2)


def test_a_fault_fails_that_benchmark_alone(pair):
    names = ("error", "crash", "quit", "mended", "fine")
    old = [f"100 {'crash' if name == 'mended' else '-'} {name}" for name in names]
    rows = pair(old, [*(f"100 {name} {name}" for name in names), "1 crash added"], status=2)
    assert verdicts_of(rows) == dict.fromkeys([*names, "added"], "failed") | {"fine": "same"}
    assert rows["error"]["note"] == "new: it reported an error: no device"
    assert rows["crash"]["note"] == "new: it crashed (Aborted) last words"
    assert "without a whole report" in rows["quit"]["note"]
    assert rows["mended"]["note"].startswith("old: ")


@pytest.mark.parametrize(
    ("new", "blamed"), [("error", "both sides"), ("crash", "both sides"), ("-", "old")]
)
def test_a_failure_that_the_old_side_has_is_not_the_changes_fault(pair, new, blamed):
    row = pair(["100 error a", "100 - b"], [f"100 {new} a", "100 - b"])["a"]
    assert (row["verdict"], row["note"].partition(":")[0]) == ("failed", blamed)


def test_last_words_go_to_the_log_and_not_into_the_markdown(program):
    sides = program("old", "1 - a"), program("new", "1 crash a")
    done = in_process("pair", *map(Path.absolute, sides), "--format=markdown", status=2)
    assert "new: it crashed" in done.stdout and "    last words" in done.stderr
    assert ") last words" not in done.stdout and str(Path.cwd()) not in done.stdout


def test_the_librarys_advice_is_not_among_a_programs_last_words(program):
    advice = "-- LOG(0): Value passed to --benchmark_min_time should have a suffix. "
    advice += "Eg., `30s` for 30-seconds."
    program("real", "1 crash a")
    new = shell_script(Path("bench"), f'printf %s \'{advice}\' >&2; exec "$PWD/real" "$@"')
    rows, _ = judged("pair", program("old", "1 - a"), new, status=2)
    assert rows["a"]["note"] == "new: it crashed (Aborted) last words"


@pytest.mark.parametrize(("skipping", "status"), [("new", 3), ("old", 0), ("old new", 0)])
def test_a_skip_is_inconclusive_and_passes_only_if_the_old_side_has_no_time(
    program, skipping, status
):
    """The system's library may be too old to skip, so an error is rewritten as a skip."""
    program("real", "100 error a", "100 - b")
    skips = rewritten(Path("bench"), "s/error_occurred/skipped/; s/error_message/skip_message/")
    plain = program("plain", "100 - a", "100 - b")
    sides = [skips if side in skipping else plain for side in ("old", "new")]
    row = judged("pair", *sides, status=status)[0]["a"]
    assert (row["verdict"], row["note"]) == ("inconclusive", f"{skipping[-3:]}: skipped")


@pytest.mark.slow
def test_a_hang_fails_that_benchmark_alone_and_leaves_no_process(pair, monkeypatch):
    monkeypatch.setattr(server, "PATIENCE_S", 3)
    rows = pair(["100 - a", "100 - b"], ["100 - a", "100 hang b"], status=2)
    assert verdicts_of(rows) == {"a": "same", "b": "failed"} and "did not end" in rows["b"]["note"]
    hung = Path("hung.txt").read_text().split()
    assert len(hung) == 2  # the hung program forks
    for pid in hung:
        state = subprocess.run(["cat", f"/proc/{pid}/stat"], capture_output=True, text=True).stdout
        assert not state or ") Z " in state


@pytest.mark.slow
def test_a_crash_among_benchmarks_that_share_a_slow_start_fails_alone(pair):
    old = ["200000 sleep -", *(f"100 - b{index}" for index in range(5))]
    rows = pair(old, [*old[:3], "100 crash b2", *old[4:]], "--budget=100", status=2)
    assert verdicts_of(rows) == dict.fromkeys(rows, "same") | {"b2": "failed"} and len(rows) == 5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (None, "there is no such file"),
        ("true", "it ignored its flags"),
        ('echo "$0: no such option" >&2; exit 4', "it exited with status 4: {}: no such option"),
        ("kill -SEGV $$", "it crashed (Segmentation fault)"),
        (': >"$report"; echo a', "it ignored its flags"),
    ],
)
def test_what_is_no_such_program_gets_one_line(program, text, cause):
    other = shell_script(Path("other"), text) if text else Path("other")
    done = in_process("pair", other, program("bench", "100 - a"), status=2)
    said = f"other does not run as a Google Benchmark program: {cause.format(other.resolve())}"
    assert (done.stdout, done.stderr) == ("", f"permbench: {said}\n")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("pair bench.txt bench", "it is not executable"),
        ("pair bench .", "it is a folder"),
        ("pair empty empty", "lists no benchmarks"),
        ("pair bench bench --filter zz", "matches no benchmark; the first are a/manual_time"),
        ("pair bench bench --shard 3/2", "I from 1 to N"),
        ("pair bench bench --threshold (=5", "not a regular expression"),
        ("pair bench bench --threshold a=b", "'b' is not a number"),
        ("pair bench bench -- --mine", "--mine"),
        ("check --base HEAD --program bench", "--program needs --build"),
        ("run --build make", "need --program"),
        ("run --program bench -n 5", "-n is for generators"),
        ("run --program bench --cc gcc", "need --build"),
    ],
)
def test_bad_input_is_named(program, words, cause):
    program("bench", "100 - a")
    program("empty")
    (line,) = in_process(*words.split(), status=2).stderr.splitlines()
    assert cause in line


@pytest.mark.slow
def test_run_stores_the_programs_benchmarks_with_their_commit(program, tmp_path):
    program("one", "100 - shared", "200 - own", "1 crash broken")
    program("two", "300 - shared", "1 real spin")
    git(tmp_path, "init")
    commit_all(tmp_path)
    in_process("run", "--program=one", "--program=two", "--rounds=2", "--out=out", status=2)
    stored = json.loads(Path("out/result.json").read_text())
    assert stored["commit"]["id"] == git(tmp_path, "rev-parse", "HEAD").strip()
    assert not stored["commit"]["dirty"] and "last words" in json.dumps(stored)
    assert str(tmp_path) not in json.dumps(stored)
    times = {row["generator"]: float(row["median_s"]) for row in read_csv(Path("out/summary.csv"))}
    assert times.pop("spin/real_time") > 0
    assert times == pytest.approx(
        {
            "one: shared/manual_time": 100e-6,
            "own/manual_time": 200e-6,
            "two: shared/manual_time": 300e-6,
        }
    )


@pytest.mark.slow
def test_no_file_of_a_run_has_a_path_or_the_host_name(program, tmp_path_factory, monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "alpha7")
    private = tmp_path_factory.mktemp("private data")
    names = [
        "@/data/a",
        f"load/{private}/b",
        f"read{private}/c",
        "/dev/null_st",
        "/home/ann/d@alpha7",
    ]
    program("bench", *(f"100 - {name}" for name in names), f"1 crash e[{private}/e]")
    in_process("run", "--program=bench", "--rounds=1", "--out=out", status=2)
    stored = [row["generator"] for row in read_csv(Path("out/summary.csv"))]
    shown = ["data/a", "load/…/b", "read…/c", "/dev/null_st", "…/d@HOST"]
    assert sorted(stored) == sorted(f"{name}/manual_time" for name in shown)
    for file in Path("out").iterdir():
        assert os.fsencode(private.parent.name) not in file.read_bytes(), file


def test_compare_can_require_all_benchmarks(tmp_path):
    old = google_file(tmp_path / "old.json", ("a", 1), ("b", 1))
    new = google_file(tmp_path / "new.json", ("a", 1))
    assert verdicts(in_process("compare", old, new, "--format=json"))["b"] == "removed"
    in_process("compare", old, new, "--require-all", status=3)
    in_process("compare", new, old, "--require-all")
