"""permbench run, with real builds."""

import json
import os
import pty
import re
import shutil
import socket
import subprocess
from importlib.util import find_spec

import pytest

from permbench.build import compilers, sources
from permbench.build.recipe import Recipe
from permbench.build.slot import Slot
from permbench.commands import doctor
from permbench.commands import run as run_command
from permbench.measure import plan
from permbench.results.load import load
from permbench.results.model import Machine
from support import (
    ROOT,
    TINY,
    assert_same_picture,
    edit,
    finish,
    in_process,
    launch,
    needs,
    path_without,
    permbench,
    read_csv,
    refusal,
)

ONE = (*TINY, "--filter", "^lex-iterative$")
SLOW = pytest.mark.slow


def summary(folder):
    return read_csv(folder / "summary.csv")


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    """Runs the README's quick command from a folder with an awkward name."""
    cwd = tmp_path_factory.mktemp("run") / "it's $a b"
    cwd.mkdir()
    (cwd / "mine.json").write_text("mine")
    hostile = {
        "BENCHMARK_OUT": str(cwd / "mine.json"),
        "BENCHMARK_FILTER": "nothing",
        "MPLBACKEND": "none",
    }
    done = subprocess.run(
        [ROOT / "scripts/bench", "--quick"],
        cwd=cwd,
        env=os.environ | hostile,
        capture_output=True,
        text=True,
    )
    assert (cwd / "mine.json").read_text() == "mine"
    assert done.returncode == 0, done.stderr
    (folder,) = (cwd / "results").iterdir()
    return folder, done


def test_a_quick_run_prints_the_comparison(quick):
    folder, done = quick
    assert re.match(
        r"Table 2: all permutations, n = 11, .*\n.*\n.*\nPublished .*\(1.63\)", done.stdout
    )
    assert len(re.findall(r" [\d.]+ m?s\b", done.stdout)) == 11
    assert "estimate" not in done.stdout and "claims" not in done.stdout
    assert re.search(r"^The article's ranking .* for its own code", done.stdout, re.M)
    tables = (folder / "table2.md").read_text()
    assert re.search(r"5a.* holds: 3.44 .\n.*5b.* does not hold: 1.72 ", tables)
    assert "## Recursive and iterative" in tables
    times = {row["generator"]: float(row["time_s"]) for row in summary(folder)}
    ranking = tables.partition("## Fastest first")[2].partition("\n## ")[0]
    ranked = [name for name in re.findall(r"^\| (\S+) ", ranking, re.M) if name in times]
    assert len(ranked) > 8 and ranked == sorted(ranked, key=times.get)
    assert "\x1b" not in done.stdout + done.stderr and "installing" not in done.stderr


def test_a_quick_run_saves_everything(quick):
    folder, _ = quick
    assert {path.name for path in folder.iterdir()} == {
        *("result.json", "summary.csv", "table2.csv", "forms.csv", "table2.md", "report.html"),
        *(
            f"{chart}.{kind}"
            for chart in ("table2", "generators", "raw-samples")
            for kind in ("png", "svg")
        ),
    }
    run, rows = load(folder).run, summary(folder)
    assert run.quick and not run.partial and not run.failures()
    assert "-O3" in run.builds[0].timed_flags and "-O3" in run.builds[0].timed_cpp_flags
    assert {(row["n"], row["method"]) for row in rows} == {("11", "whole")}
    assert {row["level"] for row in read_csv(folder / "table2.csv")} == {"0.95"}
    for timing in run.timed():
        is_aligned = any("within-32B-boundaries" in flag for flag in timing.flags)
        assert set(timing.offsets) in [{0, 16, 32, 48}, *[{0, 32}] * is_aligned], timing.case
    flags = {timing.case.generator: " ".join(timing.flags) for timing in run.timed()}
    assert all("-O3" in line for line in flags.values()) and "32B" not in flags["lex-iterative"]
    assert "32B" in flags["lex-block"] or run.machine.architecture != "x86_64"
    if shutil.which("valgrind"):
        assert [5 < count.instructions < 200 for count in run.counts] == [True] * 6
    names = {row["generator"] for row in rows}
    assert {"heap-vesel-iterative", "lex-block", "std-next-permutation", "store-limit"} <= names
    assert not any(name.startswith(("denes", "rank")) for name in names)
    assert all(
        0 < float(row["low_s"]) <= float(row["median_s"]) <= float(row["high_s"]) for row in rows
    )
    counts = {count.generator: count.exchanges for count in run.exchanges}
    assert (counts["heap-iterative"], counts["swap-iterative"]) == (3628799, 12470600)


def test_the_result_names_no_host_or_path(quick):
    text = (quick[0] / "result.json").read_text()
    assert not re.search(r'["\s=]/\w|-I/', text)
    assert f'"{socket.gethostname()}"' not in text


def test_everything_is_redrawn_from_the_result_alone(quick, tmp_path):
    shutil.copy(quick[0] / "result.json", tmp_path)
    assert permbench("report", tmp_path).stdout == quick[1].stdout
    for name in ("summary.csv", "table2.md", "table2.svg"):
        assert (tmp_path / name).read_bytes() == (quick[0] / name).read_bytes()


def test_an_earlier_result_is_never_overwritten(quick):
    before = (quick[0] / "result.json").read_bytes()
    assert "never overwritten" in refusal("run", "--out", quick[0])
    assert (quick[0] / "result.json").read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-n", "21"], "from 1 to 20"),
        (["-n", "9..8"], "backwards"),
        (["--filter", "("], "not a regular expression"),
        pytest.param(["--filter", "nothing"], "matches nothing; known: heap-recursive", marks=SLOW),
        pytest.param(["--workload", "idle"], "known: barrier, callback", marks=SLOW),
        (["--cc", "no-such-cc"], "not installed"),
        (["--cflags", "'-O2"], "no closing quotation"),
        (["--candidate", "absent.c"], "absent.c: No such file"),
        pytest.param(["-n", "20", "--filter", "lex-iterative"], "years", marks=SLOW),
    ],
)
def test_bad_input_gets_one_line_and_leaves_no_run(tmp_path, arguments, cause):
    assert cause in refusal("run", *arguments, cwd=tmp_path)
    assert not list(tmp_path.glob("results/*"))


@pytest.mark.skipif(
    find_spec("pkgconf") is not None,
    reason="permbench finds the pkg-config from PyPI off the PATH",
)
def test_a_missing_tool_is_named(tmp_path):
    assert "is not installed" in refusal("run", env={"PATH": str(tmp_path)}, cwd=tmp_path)
    env = {"PATH": str(path_without(tmp_path / "bin", "pkg-config", "apt-get"))}
    (tmp_path / "bin/dnf").symlink_to(shutil.which("true"))
    assert "dnf install pkgconf-pkg-config" in refusal("run", env=env, cwd=tmp_path)


@pytest.mark.slow
def test_without_hyperfine_only_its_times_are_left_out(tmp_path):
    env = {"PATH": str(path_without(tmp_path / "bin", "hyperfine"))}
    done = permbench("run", *ONE, "--out", tmp_path / "run", env=env)
    assert "its times are left out" in " ".join(done.stdout.split())
    assert [row.tool for row in load(tmp_path / "run").run.measurements] == ["google-benchmark"]


@pytest.mark.slow
def test_a_run_of_hours_says_so_first(tmp_path):
    process = launch("run", "-n", "15", "--filter", "lex-iterative", cwd=tmp_path)
    warning = next(line for line in process.stderr if "building" not in line)
    process.terminate()
    finish(process, 143)
    assert re.search(r"warning: this run will take about [\d.]+ hours", warning)


@pytest.mark.slow
def test_sweeps_workloads_threads_and_operations(tmp_path):
    workloads = [f"--workload={name}" for name in ("callback", "derangements", "tour")]
    shown = permbench(
        "run", "-n", "6..7", "--rounds=1", *workloads, "--threads=1", "--threads=2",
        "--filter", "^(plain-iterative|heap-block|inverse)$", "--out", tmp_path,
    ).stdout  # fmt: skip
    rows = summary(tmp_path)
    assert len([row for row in rows if row["generator"] != "inverse"]) == 2 * 2 * 3 * 2
    assert ("inverse", "libperm", "1000") in [(r["generator"], r["workload"], r["n"]) for r in rows]
    assert all(title in shown for title in ("against n", "Threads:", "Operations, whole calls:"))


@pytest.mark.slow
@pytest.mark.parametrize(("env", "animated"), [({}, True), ({"NO_COLOR": "1"}, False)])
def test_a_terminal_gets_a_progress_bar(tmp_path, env, animated):
    screen, terminal = pty.openpty()
    redirect = ("sh", "-c", f'exec "$@" 2>{os.ttyname(terminal)}', "sh")
    permbench("run", *ONE, "--out", tmp_path, prefix=redirect, env={"TERM": "xterm", **env})
    drawn = os.read(screen, 1 << 16).decode(errors="replace")
    os.close(screen)
    os.close(terminal)
    assert ("seconds left" in drawn, "\x1b[" in drawn) == (animated, animated)


@pytest.mark.slow
@needs("localedef")
def test_a_decimal_comma_locale(tmp_path):
    if subprocess.run(
        ["localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "de_DE.UTF-8"]
    ).returncode:
        pytest.skip("the locale sources are not installed")
    env = {"LOCPATH": str(tmp_path), "LC_ALL": "de_DE.UTF-8"}
    assert subprocess.check_output(["locale", "decimal_point"], env=os.environ | env) == b",\n"
    shown = permbench("run", *ONE, "--out", tmp_path / "run", env=env).stdout
    assert re.search(r"lex-iterative .*\d\.\d", shown) and not re.search(r"\d,\d\d?\b", shown)
    assert float(summary(tmp_path / "run")[0]["median_s"]) > 0


@pytest.mark.slow
@needs("clang")
def test_a_failed_combination_spares_the_others(tmp_path):
    flags = ("--cflags", "-O3", "--cflags=-fno-such-flag")
    done = permbench("run", *ONE, "--cc=gcc", "--cc=clang", *flags, "--out", tmp_path, status=2)
    assert "-fno-such-flag" in done.stderr
    tables = (tmp_path / "table2.md").read_text()
    assert re.findall(r"^## Table 2: .*, (gcc|clang) ", tables, re.M) == ["gcc", "clang"]
    assert sorted(row["compiler"].split()[0] for row in summary(tmp_path)) == ["clang", "gcc"]
    assert ["no-such-flag" in (build.error or "") for build in load(tmp_path).run.builds] == [
        False,
        True,
    ] * 2
    permbench("run", *ONE, "--out", tmp_path / "by CC", env={"CC": "clang"})
    assert summary(tmp_path / "by CC")[0]["compiler"].startswith("clang")


@pytest.mark.slow
def test_a_changed_source_is_rebuilt_and_a_wrong_generator_gets_no_time(project, tmp_path):
    source = project / "src/libperm/generators/swap_recursive.c"
    edit(source, "unsigned i = 0; i < k", "unsigned i = 1; i < k")
    os.utime(source, (0, 0))
    done = permbench(
        "run", *TINY, "--filter=^swap-(rec|it)", "--out", tmp_path / "run", root=project, status=2
    )
    assert re.search(r"swap-recursive .*failed verification: n = 2", done.stderr)
    assert [row["generator"] for row in summary(tmp_path / "run")] == ["swap-iterative"]
    assert json.loads((tmp_path / "run/result.json").read_text())["commit"]["dirty"]


@pytest.mark.slow
def test_a_smaller_n_is_timed_whole_and_by_hyperfine(tmp_path):
    shown = permbench("run", "-n", "10", "--rounds=2", "--out", tmp_path, "--all-tables").stdout
    run = load(tmp_path).run
    assert {(row.case.n, row.method) for row in run.timed()} == {(10, "whole")}
    assert len(re.findall(r"^\S+/barrier/10 +whole +1 +[\d.]+ ms +[\d.]+ ms$", shown, re.M)) == 3
    assert "Measured at n = 10" in shown and "estimate" not in shown


@pytest.mark.slow
def test_the_grid_is_verified_and_timed_under_its_own_flags(tmp_path):
    permbench("run", *ONE, "--rounds=1", "--conditions", "--out", tmp_path)
    run, rows = load(tmp_path).run, read_csv(tmp_path / "conditions.csv")
    assert len({(row["flags"], row["array"], row["exchange"], row["visit"]) for row in rows}) == 24
    assert {row["n"] for row in rows} == {"11"} and not run.failures()
    for cell in run.cells:
        for row in cell.rows:
            assert [flag for flag in row.flags if flag.startswith("-O")][-1] == cell.flags
            assert len({offset // 16 for offset in row.offsets}) == 4
    assert len(run.unoptimised) == 8 and all(timing.samples_s for timing in run.unoptimised)
    assert {[f for f in timing.flags if f.startswith("-O")][-1] for timing in run.unoptimised} == {
        "-O0"
    }
    assert_same_picture(tmp_path / "conditions.png", tmp_path / "conditions.svg")


@pytest.mark.slow
def test_a_run_with_no_options_builds_one_cell_of_the_grid(tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "USUAL", plan.Effort(1, 1))
    monkeypatch.setattr(run_command, "PUBLISHED_N", 8)
    shown = in_process("run", "--out", tmp_path).stdout
    (row,) = read_csv(tmp_path / "conditions.csv")
    assert list(row.values())[1:6] == ["'-O0", "11", "vector", "std-swap", "omitted"]
    assert "Unoptimised, n = 11" in shown and not (tmp_path / "conditions.png").exists()
    assert (tmp_path / "orders.png").exists() and (tmp_path / "exchanges.png").exists()


@pytest.mark.slow
def test_flags_that_leave_fewer_layouts_are_named(tmp_path):
    shown = permbench("run", *ONE, "--cflags=-O1 -falign-functions=64", "--out", tmp_path).stdout
    assert load(tmp_path).run.timed()[0].offsets == [0, 0, 0, 0]
    assert "The build leaves lex-iterative only 1 of 4 code layouts" in shown


@pytest.mark.slow
def test_a_misspelt_instruction_set_is_named(tmp_path):
    assert "unknown PERM_ISA 'mmx'; known: scalar, ssse3" in refusal(
        "run", *ONE, cwd=tmp_path, env={"PERM_ISA": "mmx"}
    )


def test_changed_project_defaults_get_another_build_folder():
    tree = sources.read_folder(ROOT)
    changed = tree | {"meson.build": tree["meson.build"].replace(b"c_std=c11", b"c_std=c17")}
    recipes = [Recipe(files, compilers.identify("cc"), ("-O3",)) for files in (tree, changed)]
    assert len({Slot(recipe).folder for recipe in recipes}) == 2


def test_flags_that_differ_only_in_a_folder_stay_apart(tmp_path):
    flags = [f"--cflags=-fno-such=/{folder}/file" for folder in "ab"]
    lines = permbench("run", *flags, cwd=tmp_path, status=2).stderr.splitlines()
    assert len({line for line in lines if "rejects the flags" in line}) == 2


def test_a_changed_compiler_has_another_fingerprint(tmp_path):
    wrapper = tmp_path / "my cc"
    prints = set()
    for extra in ("", "-funroll-loops"):
        wrapper.write_text(f'#!/bin/sh\nexec cc {extra} "$@"\n')
        wrapper.chmod(0o755)
        prints.add(compilers.identify(str(wrapper)).fingerprint)
    assert len(prints) == 2


def test_all_compilers_are_distinct():
    labels = [compiler.label for compiler in compilers.all_on_path()]
    assert compilers.identify("cc").label in labels and len(labels) == len(set(labels))


def test_doctor_gives_remedies():
    version = subprocess.check_output(["meson", "--version"], text=True).strip()
    assert re.search(r"meson +(\d\S+)", permbench("doctor").stdout)[1] == version
    noisy = doctor.noise(Machine("", "", 2, "", True, True, "powersave"), 3.0, True)
    calm = doctor.noise(Machine("", "", 2, "", False, False, "performance"), 0.1, False)
    assert "nothing to do" not in {row[2] for row in noisy.rows}
    assert {row[2] for row in calm.rows} == {"nothing to do"}
