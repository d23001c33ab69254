"""The functions that grew: `explain --program`, and what `pair` adds to a slowdown."""

import json
import subprocess

import pytest

from permbench.measure.counting import loops
from permbench.measure.counting.functions import CallGraph, short_name
from scripted import judged
from support import in_process, needs, path_without

SOURCE = r"""
#include <benchmark/benchmark.h>
#include <string>
#define KEPT extern "C" __attribute__((noinline))
#define SPIN(count) for (int i = 0; i < (count); i++) asm volatile("")
KEPT void set_up() { SPIN(100000 * SIZE); }
KEPT void steady() { SPIN(1000); }
KEPT void planted() { SPIN(500 * SIZE); }
KEPT void copies(const std::string &text) {
    for (int i = 0; i < SIZE; i++) { std::string copy(text); benchmark::DoNotOptimize(copy); }
}
static int filled;
static void grown(benchmark::State &state) {
    set_up();
    for (auto _ : state) { steady(); planted(); }
}
static void paused(benchmark::State &state) {
    for (auto _ : state) { state.PauseTiming(); planted(); state.ResumeTiming(); SPIN(100000); }
}
static void strings(benchmark::State &state) {
    const std::string text(100, 'x');
    for (auto _ : state) copies(text);
}
static void fill(benchmark::State &state) { for (auto _ : state) { filled = 1; steady(); } }
static void scan(benchmark::State &state) { for (auto _ : state) if (filled) planted(); }
static void threads(benchmark::State &state) { for (auto _ : state) planted(); }
static void declared(benchmark::State &state) {
    for (auto _ : state) { steady(); state.SetIterationTime(SIZE * 1e-4); }
}
BENCHMARK(grown);
BENCHMARK(paused);
BENCHMARK(strings);
BENCHMARK(fill);
BENCHMARK(scan);
BENCHMARK(threads)->Threads(2);
BENCHMARK(declared)->UseManualTime();
BENCHMARK_MAIN();
"""


@pytest.fixture(scope="module")
def sides(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sides")
    libraries = subprocess.check_output(
        ["pkg-config", "--cflags", "--libs", "benchmark"], text=True
    )
    for size in (1, 3):
        command = ["c++", "-O2", f"-DSIZE={size}", "-x", "c++", "-", "-o", folder / str(size)]
        subprocess.run(
            [*command, *libraries.split(), "-pthread"], input=SOURCE, text=True, check=True
        )
    return folder / "1", folder / "3"


@pytest.mark.parametrize(
    ("function", "short"),
    [
        ("plain", "plain"),
        ("cctz::detail::format(std::string const&, long)", "cctz::detail::format"),
        ("void std::sort<int*, std::less<int> >(int*, int*)", "std::sort"),
        ("(anonymous namespace)::A::name[abi:cxx11]() const", "A::name"),
        ("A::operator()(int)", "A::operator()"),
        ("A<int>::operator<(A<int> const&)", "A::operator<"),
        ("operator new(unsigned long)", "operator new"),
        ("unnamed code in bench", "unnamed code in bench"),
    ],
)
def test_a_short_name_has_no_types(function, short):
    assert short_name(function) == short


def test_a_library_is_charged_to_its_callers_and_a_callback_to_itself():
    graph = CallGraph()
    graph.add(
        "ob=/p/bench fn=a 0_10 cob=/lib/libc.so.6 cfn=qsort calls=1_0 0_130 fn=b.part.0 0_1 "
        "cob=/lib/libc.so.6 cfn=malloc calls=1_0 0_20 fn=b'2 0_2 fn=less 0_100 ob=/lib/libc.so.6 "
        "fn=qsort 0_20 cfn=malloc calls=1_0 0_10 cob=/p/bench cfn=less calls=9_0 0_100 fn=malloc "
        "0_30".replace(" ", "\n").replace("_", " ").splitlines()
    )  # fmt: skip
    assert graph.by_function() == pytest.approx({"a": 40, "b": 23, "less": 100})


def test_only_what_runs_on_the_clock_is_counted():
    triggers = (
        "StartKeepRunning ResumeTiming PauseTiming ResumeTiming FinishKeepRunning PauseTiming"
    )
    output = "".join(
        f"\npart: {index}\ndesc: Trigger: --dump-before=benchmark::State::{trigger}()"
        for index, trigger in enumerate(triggers.split() * 2)
    )
    found = [(n, [int(d.split()[0]) for d in dumps]) for n, dumps in loops.timed_parts(output)]
    assert found == [(1, [1, 2, 4]), (1, [7, 8, 10])]


def explained(*arguments):
    done = in_process("explain", "--format=json", "--program", *arguments)
    return {row["name"].partition("/")[0]: row for row in json.loads(done.stdout)["benchmarks"]}


@pytest.mark.slow
@needs("valgrind")
class TestUnderValgrind:
    def test_one_iteration_is_counted_without_its_set_up(self, sides):
        old, new = sides
        rows = explained(new, old, "--filter=grown|paused|strings|threads")
        firsts = {name: row["functions"][:1] for name, row in rows.items()}
        for name in ("grown", "threads"):
            assert firsts[name][0]["name"] == "planted"
            counts = [firsts[name][0][f"{side}_instructions"] for side in ("old", "new")]
            assert counts == pytest.approx([1000, 3000], rel=0.01)
        assert rows["grown"]["new_instructions"] == pytest.approx(5000, rel=0.01)
        assert firsts["strings"][0]["name"] == "copies" and firsts["paused"] == []

    def test_a_benchmark_is_counted_after_those_that_it_depends_on(self, sides):
        (first, *_) = explained(sides[0], "--filter=scan")["scan"]["functions"]
        assert first == {"name": "planted", "instructions": pytest.approx(1000, rel=0.01)}

    def test_the_conclusion_comes_first(self, sides, tmp_path):
        options = "--out", tmp_path, "--", "--benchmark_filter=grown"
        shown = in_process("explain", "--program", *reversed(sides), *options).stdout
        assert "planted grew most, by 2,00" in shown.splitlines()[0]
        assert "planted grew most" in (tmp_path / "explain.html").read_text()

    def test_pair_names_the_function_or_says_that_none_grew(self, sides, tmp_path):
        options = (
            "--threshold=50",
            "--",
            "--benchmark_filter=grown|declared",
            "--benchmark_min_time=0.02",
        )
        rows, said = judged("pair", *sides, "--out", tmp_path, *options, status=1)
        assert [function["name"] for function in rows["grown"]["functions"]] == ["planted"]
        assert rows["declared"]["functions"] == [] and "No function grew" in said
        assert "planted" in (tmp_path / "report.html").read_text()
        shown = in_process("pair", *sides, "--format=markdown", *options, status=1).stdout
        assert "| grown | planted | 1,00" in shown


@pytest.mark.slow
def test_without_valgrind_one_line_says_so_and_the_verdict_stands(sides, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(path_without(tmp_path / "bin", "valgrind")))
    rows, said = judged("pair", *sides, "--", "--benchmark_filter=declared", status=1)
    assert rows["declared"]["functions"] is None
    assert said.count("not counted: Valgrind is not installed") == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--filter=a", "need --program"),
        ("--program=a --base=HEAD", "--base needs --build"),
        ("--program=a b c", "one old program for each"),
        ("--program=a -n 5", "-n is for generators"),
    ],
)
def test_options_that_would_be_ignored_are_refused(words, cause):
    assert cause in in_process("explain", *words.split(), status=2).stderr
