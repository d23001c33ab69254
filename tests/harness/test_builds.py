"""Runs with several builds: what is compiled, profiles, layouts, and the ranking."""

import re
import subprocess

import pytest
from matplotlib.image import imread

from permbench.build import building, recipes
from permbench.errors import PermbenchError
from permbench.measure import selection
from permbench.measure.settings import Settings
from permbench.results.load import load
from support import (
    AS_PUBLISHED,
    ROOT,
    in_process,
    made_up_run,
    needs,
    permbench,
    read_csv,
    save,
    texts_in,
)


def left_out(**settings):
    return selection.not_needed(recipes.combine(None, None, [])[0], Settings(**settings))


def test_a_build_leaves_out_what_the_run_does_not_time():
    usual = left_out()
    assert {"denes-block", "zaks", "tour"} <= usual
    assert usual.isdisjoint({"heap-vesel-iterative", "lex-columns", "gsl-next", "callback"})
    narrow = left_out(pattern=re.compile("^zaks/tour/9"), workloads=["tour"], sizes=[8, 9])
    assert {"heap-block", "derangements"} <= narrow
    assert narrow.isdisjoint({"zaks", "tour", "lex-iterative"})


@pytest.mark.parametrize("timed", ["plain-block", "denes-columns", "swap-unrolled"])
def test_a_filter_leaves_in_what_a_tuned_generator_calls(timed):
    order, skipped = timed.partition("-")[0], left_out(pattern=re.compile(timed))
    assert f"{order}-iterative" not in skipped and f"{order}-recursive" in skipped


@pytest.mark.parametrize(("jobs", "count", "each"), [(1, 3, 1), (2, 3, 1), (8, 2, 4), (3, 1, 3)])
def test_no_more_compilers_run_at_once_than_asked_for(monkeypatch, jobs, count, each):
    def build(recipe, scratch, effort):
        if recipe == 1:
            raise PermbenchError("no")
        return effort

    monkeypatch.setattr(building, "build", build)
    made = building.build_all(range(count), None, jobs)
    assert made[0] == (each, f"build 1 of {count}" * (count > 1))
    assert count == 1 or isinstance(made[1], PermbenchError)


@pytest.mark.slow
@pytest.mark.parametrize("compiler", ["gcc", pytest.param("clang", marks=needs("llvm-profdata"))])
def test_link_time_and_profile_guided_builds_get_four_layouts(tmp_path, compiler):
    def run(name):
        return permbench(
            "run", "-n", "7", "--rounds=4", "--filter=^swap-recursive$", "--cc", compiler,
            "--cflags=-flto", "--pgo", "--candidate", ROOT / "examples/rotate.c",
            "--out", tmp_path / name, env={"PERMBENCH_CACHE": str(tmp_path / "cache")},
        )  # fmt: skip

    assert "(build 2 of 2)" in run("run").stderr
    timed = load(tmp_path / "run").run.timed()
    assert [len(set(row.offsets)) for row in timed] == [4] * 4
    used = [any(flag.startswith("-fprofile-use") for flag in row.flags) for row in timed]
    assert used == [False, False, True, True]
    flags = {row["flags"] for row in read_csv(tmp_path / "run/summary.csv")}
    assert flags == {"'-O3 -flto", "'-O3 -flto +pgo"}
    compiled = " ".join(path.name for path in tmp_path.glob("cache/*/build/**/*barrier*/*.o"))
    assert "swap_recursive" in compiled and not re.search("zaks|heap_unrolled", compiled)


@pytest.mark.slow
@pytest.mark.parametrize("compiler", ["gcc", pytest.param("clang", marks=needs("llvm-profdata"))])
def test_a_profile_that_the_compiler_does_not_use_is_an_error(tmp_path, compiler):
    flag = "-fprofile-use"
    if compiler == "clang":  # it wants a file, so it gets that of another program
        (tmp_path / "a.c").write_text("int main(void) { return 0; }")
        script = "clang -fprofile-generate a.c && ./a.out && llvm-profdata merge *.profraw -o p"
        subprocess.run(script, shell=True, cwd=tmp_path, check=True)
        flag += f"={tmp_path / 'p'}"
    done = permbench(
        "run", "-n", "5", "--filter=^lex-iterative", "--cc", compiler, f"--cflags={flag}",
        cwd=tmp_path, status=2,
    )  # fmt: skip
    assert "has no profile of the timed code; --pgo makes one" in done.stderr


def matrix(tmp_path, count):
    factors = [
        {name: time * (1 + index / 10) for name, time in AS_PUBLISHED.items()}
        for index in range(count)
    ]
    factors[1]["lex-iterative"] = AS_PUBLISHED["lex-iterative"]
    run = made_up_run(*factors, noise=0.002)
    for index, build in enumerate(run.builds):
        build.compiler, build.flags = f"cc {index * 2 // count}", f"-O{index}"
    run.command = "permbench run --cc one --cc two"
    return in_process("report", save(run, tmp_path / "run")).stdout


@pytest.mark.parametrize("count", [2, 8, 16])
def test_the_first_screen_of_several_builds_is_their_ranking(tmp_path, count):
    shown = matrix(tmp_path, count)
    lines = shown.splitlines()
    assert len(lines) <= 30 and "\nThe builds, fastest first" in shown
    ranked = re.findall(r"^cc \d -O(\d+)  +\d", shown, re.M)
    assert ranked == list(map(str, range(count))) and not re.search("article|Table 2|Place", shown)


def test_the_chart_of_builds_is_a_landscape_grid_with_ties_uncoloured(tmp_path):
    matrix(tmp_path, 4)
    height, width, _ = imread(tmp_path / "run/compilers.png").shape
    svg = (tmp_path / "run/compilers.svg").read_text()
    texts = texts_in(svg)
    assert width > 1.4 * height and [texts.count(name) for name in ("cc 0", "cc 1")] == [1, 1]
    assert sum(bool(re.fullmatch(r"\d\.\d\d", text)) for text in texts) == 4 * 10
    assert len(re.findall("fill: #d55e00", svg)) == 3 * 10 - 1
    assert "permbench run --cc one --cc two" in (tmp_path / "run/report.html").read_text()
