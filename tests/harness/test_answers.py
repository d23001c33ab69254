"""Each report opens with its answer. The runs are made up, so the right figures are known."""

import re
from dataclasses import replace

import pytest

from permbench.analysis import field
from permbench.render import answer
from permbench.render.charts import generators
from permbench.render.section import Report
from permbench.render.sections import compilers
from permbench.results.load import from_run, load
from permbench.results.model import Build, Commit
from stand_in import NANOSECONDS, Programs, World, run_on
from support import AS_PUBLISHED, google_file, in_process, made_up_run, read_csv, save

FIELD = {"lex-iterative": 6, "lex-unrolled": 2, "lex-block": 0.2, "std-next-permutation": 8}


def report_of(**runs):
    return Report([from_run(run, label) for label, run in runs.items()])


def said(**runs):
    return answer.sentences(report_of(**runs))


def on_machine(cpu, gigahertz, cycles=1, build="cc 1", busy=0):
    times = {name: time * cycles for name, time in NANOSECONDS.items()}
    programs = Programs(
        World(busy, gigahertz=gigahertz, turns_s=(0.05,)), times, Build(build, "-O3")
    )
    run = run_on(programs, quick=True, rounds=8, pattern=re.compile("^(lex|swap)-[ri]"))
    run.machine = replace(run.machine, cpu=cpu)
    return run


def test_two_compilers_open_with_the_geometric_mean_and_the_extremes(tmp_path):
    other = FIELD | {"lex-iterative": 3, "lex-block": 0.8, "lex-unrolled": 2 * 1.0368}
    folder = save(made_up_run(FIELD, other, noise=0.0001), tmp_path / "run")
    first, second, *_ = in_process("report", folder).stdout.splitlines()
    assert re.match(r"cc 1 -O3 is faster than cc 2 -O3, which takes 1.20 \[.* of 4 bench", first)
    assert second == (
        "cc 2 -O3 has its largest gain on lex-iterative (0.500), "
        "and its largest loss on lex-block (4.00)."
    )
    rows = read_csv(folder / "compilers.csv")
    assert ",".join(rows[0]) == (
        "generator,workload,n,compiler,flags,base_compiler,base_flags,ratio,low,high,verdict"
        ",time_s,base_time_s"
    )
    assert {row["generator"]: (round(float(row["ratio"]), 2), row["verdict"]) for row in rows} == {
        "lex-iterative": (0.5, "faster"),
        "lex-unrolled": (1.04, "slower"),
        "lex-block": (4, "slower"),
        "std-next-permutation": (1, "same"),
        "geomean": (1.2, "slower"),
    }
    (chart,) = compilers.SECTION.charts(Report([load(folder)]))
    (axes,) = chart.figure.axes
    names = [label.get_text().partition("/")[0] for label in axes.get_yticklabels()]
    assert names == ["geometric mean", *(name for name in FIELD if name != "store-limit")]


@pytest.mark.parametrize(
    ("noise", "opening"), [(0.001, "cc 2 -O3 is as fast as cc 1 -O3"), (0.5, "Too close to call")]
)
def test_equal_builds_have_no_winner(noise, opening):
    first, second, *_ = said(run=made_up_run(FIELD, FIELD, noise=noise, rounds=16))
    assert first.startswith(opening) and "no clear gain, and no clear loss" in second


def test_a_difference_within_the_threshold_can_be_real():
    other = {name: 1.0299 * time for name, time in FIELD.items()}
    runs = (made_up_run(FIELD, other, noise=0.01, rounds=16, seed=seed) for seed in range(9))
    openings = {said(run=run)[0].partition(":")[0] for run in runs}
    assert "The difference is real but small" in openings and "Too close to call" not in openings


def test_three_builds_are_ranked_and_the_claims_wait_to_be_asked_for(tmp_path):
    slow, fast = AS_PUBLISHED | {"lex-recursive": 60}, AS_PUBLISHED | {"heap-block": 0.1}
    folder = save(made_up_run(AS_PUBLISHED, slow, fast, noise=0.0001), tmp_path / "run")
    text = in_process("report", folder).stdout
    assert text.startswith("Of 3 builds, cc 3 -O3 has the least time")
    places = re.findall(r"^cc (\d) -O3  +(\S+)", text, re.MULTILINE)
    assert places == [("3", "0.926"), ("1", "1.00"), ("2", "1.13")]
    widest = re.findall(r"^(\S+) .* (\S+)$", text.partition(" Ratio\n")[2], re.MULTILINE)
    assert widest[:2] == [("lex-recursive", "3.00"), ("heap-block", "2.00")]
    assert "claims" not in text and "claims" in in_process("report", folder, "--all-tables").stdout


@pytest.mark.parametrize("n", [10, 12])
def test_the_published_seconds_stand_only_beside_their_own_n(tmp_path, n):
    text = in_process("report", save(made_up_run(sizes=[n]), tmp_path / "run")).stdout
    assert ("8.726 s" in text) == (n == 12) and "(1.63)" in text


def test_a_run_without_all_of_table_2_prints_only_the_chosen_generators(tmp_path):
    folder = save(made_up_run({"lex-iterative": 2, "swap-recursive": 3}), tmp_path / "run")
    titles = ["Table 2", "The articles' claims", "Fastest first"]
    shown = in_process("report", folder).stdout
    assert [title for title in titles if title in shown] == ["Fastest first"]
    assert re.search(r"^lex-iterative +2\.0.*\nswap-recursive +(3\.0|2\.9)", shown, re.M)
    everything = in_process("report", folder, "--all-tables").stdout
    assert [title for title in titles if title in everything] == titles


@pytest.mark.parametrize("times", [AS_PUBLISHED, {"lex-block": 1}], ids=["Table 2", "filtered"])
def test_a_partial_run_says_so_once_wherever_it_is_shown(tmp_path, times):
    run = made_up_run(times)
    assert not any("Partial" in sentence for sentence in said(run=run))
    run.partial = True
    folder = save(run, tmp_path / "run")
    shown = [in_process("report", folder).stdout]
    shown += [(folder / name).read_text() for name in ("table2.md", "report.html")]
    assert [text.lower().count("partial run") for text in shown] == [1, 1, 1]


def test_equal_bars_are_equal_times():
    report = report_of(run=made_up_run(FIELD, FIELD | {"std-next-permutation": 4}, noise=0))
    (setting,) = report.contests
    (axes,) = generators.speeds(field.ranked(report.views, setting), setting).figure.axes
    widths = [bar.get_width() for bar in axes.patches]
    assert widths == pytest.approx([20, 2, 0.5, 4 / 6, 20, 2, 1, 4 / 6])
    assert "cc 2 -O3" in axes.get_xlabel()


@pytest.mark.parametrize("order", [1, -1])
def test_two_machines_are_split_into_clock_and_work(order):
    runs = [("desk", on_machine("Old", 2.5)), ("laptop", on_machine("New", 4, cycles=1.25))]
    first, second, *_ = sentences = said(**dict(runs[::order]))
    assert re.match(r"laptop \(New\) is faster than desk \(Old\): 1.28 \[", first)
    assert re.search(r"1.60 \(4.00 against 2.50 GHz\), .* cycle a factor of 0.(799|80)", second)
    assert not re.search("regress|slower|differ too|same kind", " ".join(sentences))


def test_what_else_differs_between_two_machines_is_named():
    first, second = on_machine("CPU", 3), on_machine("CPU", 3, build="cc 2")
    first.commit, second.commit = (Commit(letter * 40, first.created, False) for letter in "ab")
    text = " ".join(said(a=first, b=second))
    assert "is about as fast as" in text and "builds differ too (cc 1 -O3 and cc 2 -O3)" in text
    assert "different commits" in text and "same kind of machine" in text


@pytest.mark.parametrize(("cycles", "verb"), [(1, "seems"), (2, "is")])
def test_a_machine_only_seems_slower_if_its_load_can_explain_that(cycles, verb):
    first, *_ = said(a=on_machine("Idle", 3), b=on_machine("Busy", 3, cycles, busy=0.5))
    assert first.startswith(f"a (Idle) {verb} faster than b (Busy)")


def test_without_cycles_there_is_no_split():
    slow = made_up_run({name: 2 * time for name, time in AS_PUBLISHED.items()}, noise=0.001)
    first, second, *_ = said(a=slow, b=made_up_run(noise=0.001))
    assert first.startswith("b (Test CPU) seems faster than a (Test CPU): 2.00 [")
    assert "cannot be told from work per cycle" in second


def test_other_tools_files_from_two_machines(tmp_path):
    results = [
        load(google_file(tmp_path / f"{name}.json", *[("BM_a", time)] * 3))
        for name, time in (("a", 40), ("b", 10))
    ]
    assert answer.sentences(Report(results)) == []
    results[0].machine, results[1].machine = "2 CPUs", "8 CPUs"
    assert re.match(r"b.* is faster than a.*: 4.00 ", answer.sentences(Report(results))[0])


@pytest.mark.parametrize(
    ("time", "place", "to_unrolled", "to_std"),
    [(4, "3rd", "2.00", "0.500"), (1, "2nd", "0.500", "0.125"), (16, "5th", "8.00", "2.00")],
)
def test_a_candidate_gets_its_place_and_two_ratios(time, place, to_unrolled, to_std):
    run = made_up_run(FIELD | {"my-candidate": time, "store-limit": 0.1}, noise=0)
    assert re.fullmatch(
        rf"my-candidate is {place} of 5, .*: it takes {to_unrolled} times as long as lex-unrolled "
        rf"\(.* one permutation at a time\) and {to_std} times as long as std::next_permutation.",
        said(run=run)[0],
    )


def test_several_builds_are_counted_in_each_way_to_compare():
    ranked = AS_PUBLISHED | {"lex-iterative": 8, "lex-recursive": 14}
    assert (
        "Counting builds, the article's ranking is shown to hold in its forms in 1 of 3, with all "
        "three recursive in 2 of 3 and with all three iterative in 3 of 3."
    ) in said(run=made_up_run(ranked, ranked, AS_PUBLISHED, noise=0.001))


@pytest.mark.parametrize(
    ("times", "noise", "verdict", "steps"),
    [
        ((10, 16, 19), 0.001, "holds", "is slower than Heap, and swap is slower than"),
        ((10, 7, 19), 0.001, "does not hold", "is faster than Heap, and swap is slower than"),
        ((10, 16, 12), 0.001, "does not hold", "is slower than Heap, and swap is faster than"),
        ((10, 10.4, 19), 0.001, "does not hold", "is level with Heap, and swap is slower than"),
        ((10, 9.6, 19), 0.001, "does not hold", "is level with Heap, and swap is slower than"),
        ((10, 16, 15.4), 0.001, "nearly holds", "is slower than Heap, and swap is level with"),
        ((10, 16, 16.6), 0.001, "nearly holds", "is slower than Heap, and swap is level with"),
        (
            (10, 90, 110),
            0.5,
            "cannot be judged",
            "is slower than Heap, and swap cannot be told from",
        ),
    ],
)
def test_the_answer_calls_times_within_five_percent_level(times, noise, verdict, steps):
    listings = dict(zip(("heap-vesel-listing", "lex-listing", "swap-listing"), times, strict=True))
    assert said(run=made_up_run(listings, noise=noise))[0] == (
        f"The article's ranking (Heap, lex, swap) {verdict} for its own code with cc 1 -O3: "
        f"lex {steps} lex."
    )


def own_work(times, **options):
    run = made_up_run(times, **options)
    for row in run.measurements:
        row.case, row.answer = replace(row.case, workload="mine"), "-3"
    return said(run=run)


def test_of_leaders_that_cannot_be_told_apart_the_simplest_is_advised():
    close = {"lex-columns": 2, "lex-unrolled": 2.01, "lex-block": 3, "std-next-permutation": 4}
    advice, result, *_ = own_work(close, noise=0.05)
    assert "call perm_visit_unrolled(PERM_LEX, …)" in advice
    assert "cannot tell it from lex-columns, and" in advice and "The answer is -3," in result
    advice, *_ = own_work(close | {"lex-unrolled": 2.1}, noise=0.0001)
    assert "call perm_visit_columns(PERM_LEX, …)" in advice and "cannot tell" not in advice
    assert re.search(r"at 2.00 \[.*\] times the speed of std::next", advice)


@pytest.mark.parametrize(("slowness", "call"), [(1.05, "unrolled"), (1.3, "columns")])
def test_noise_does_not_get_a_much_slower_call_advised(slowness, call):
    run = made_up_run({"lex-columns": 2, "lex-unrolled": 2 * slowness}, noise=0)
    for row in run.measurements:
        row.case, row.answer = replace(row.case, workload="mine"), "-3"
    noisy = run.measurements[1]
    noisy.samples_s = [time * 2 ** (-1) ** at for at, time in enumerate(noisy.samples_s)]
    assert f"call perm_visit_{call}(PERM_LEX, …)" in said(run=run)[0]


def test_a_speed_that_no_call_gives_is_not_promised():
    times = {"heap-iterative": 2, "lex-unrolled": 3, "std-next-permutation": 3}
    advice, *_ = own_work(times, noise=0.0001)
    assert re.search(r"is lex-unrolled: .* at 1.00 .* heap-iterative has 1.50 times that", advice)


def test_a_workload_asks_for_the_fastest():
    run = made_up_run()
    assert said(run=run)[0].startswith("The article's ranking (Heap, lex, swap) holds")
    for row in run.measurements:
        row.case = replace(row.case, workload="tour")
    assert said(run=run)[0].startswith("The fastest generator here (n = 12, tour) is heap-block")
