"""What a run measures, how, and within what time, on the stand-in."""

import re
import signal
from dataclasses import replace
from types import SimpleNamespace

import pytest

import stand_in
from permbench.analysis import agreement
from permbench.analysis.view import Setting
from permbench.errors import Interrupted, PermbenchError
from permbench.measure import plan
from permbench.measure.harness import Harness
from permbench.measure.session import measure
from permbench.published import TABLE_2
from permbench.results import run_file
from permbench.results.cases import (
    Textbook,
)
from permbench.system import machine
from stand_in import NANOSECONDS, Programs, World, run_on, session_on
from support import view_of

USUAL = Setting("barrier", 12)


def only(pattern):
    return {"pattern": re.compile(pattern)}


@pytest.fixture(scope="module")
def default():
    programs = Programs(World(0.1))
    return run_on(programs, grid=True), programs


def test_a_default_run_keeps_its_time_and_size(default):
    run, programs = default
    assert programs.world.seconds < 150
    assert len(run_file.dumps(run)) < 1_000_000
    assert not run.partial and not run.failures() and len(run.cells) == 24


def test_a_default_run_times_the_textbook_whole_and_table_2_by_hyperfine(default):
    run, _ = default
    whole = {each.case.generator for each in run.whole_runs if isinstance(each.case, Textbook)}
    assert len(whole) == 8 and {each.method for each in run.timed()} == {"sampled"}
    assert {each.case.generator for each in run.timed("hyperfine")} == set(TABLE_2)
    for check in run.whole_runs + run.timed("hyperfine"):
        assert check.method == "whole" and check.case.n == 12


def test_rounds_alternate_between_the_timing_cores(default):
    assert default[1].cores - {None} == set(machine.timing_cores())


def test_every_round_takes_a_new_copy_in_the_next_layout():
    programs = Programs(World(0))
    session = session_on(programs, quick=True, **only("^lex-iterative$"))
    stages = session.prepare(12)
    programs.requests.clear()
    measure(session.run, stages, session.scheduler, lambda: None)
    assert [programs.requests["copy", layout] for layout in range(4)] == [3] * 4
    times = session.run.measurements[0].samples_s
    assert [time / times[0] for time in times] == pytest.approx(
        programs.layout_effect * 3, rel=0.01
    )


def test_times_are_those_with_the_core_alone_averaged_over_the_layouts(default):
    view = view_of(default[0])
    for each in view.enumerations:
        found = view.time(each).times(1e9 / each.case.items)
        assert (found.low, found.high) == pytest.approx(
            [NANOSECONDS[each.case.generator]] * 2, rel=0.005
        )
        assert each.offsets == [0, 16, 32, 48]


def test_a_quick_run_is_slices_alone_at_n_12():
    programs = Programs(World())
    run = run_on(programs, quick=True)
    assert programs.world.seconds < plan.QUICK.budget_s + 2
    assert {(each.case.n, each.method) for each in run.measurements} == {(12, "sampled")}
    assert not run.whole_runs


def test_a_slow_machine_gives_up_optional_whole_runs_but_not_the_textbook():
    slow = Programs(World(busy=0), {name: 3 * time for name, time in NANOSECONDS.items()})
    session = session_on(slow)
    session.prepare(None)
    assert {each.case.form for each in session.run.whole_runs} == {
        "recursive",
        "iterative",
        "block",
        "limit",
    }


def test_a_filter_has_all_that_it_names_timed_whole_too():
    run = run_on(Programs(World()), **only("lex-listing|std"))
    assert {each.case.form for each in run.whole_runs} == {"listing", "peer"}


@pytest.mark.parametrize(
    ("busy", "factor", "verdict"),
    [
        (0, 1, "agree"),
        (0, 1.12, "DISAGREE"),
        (0, 0.88, "DISAGREE"),
        (1, 1.12, "cannot tell"),
        (1, 4, "DISAGREE"),
    ],
)
def test_whole_runs_judge_the_figure_that_is_printed(busy, factor, verdict):
    run = run_on(Programs(World(busy), whole_factor=factor), **only("^lex-iterative$"))
    view = view_of(run)
    (_, whole), (_, process) = agreement.of_all(view, run.whole_runs + run.timed("hyperfine"))
    assert (whole.verdict, process.verdict) == (verdict, verdict)
    assert whole.figure_s == view.time(view.enumerations[0]).value
    assert (whole.ratio.value, process.ratio.value) == pytest.approx((factor, factor), rel=0.02)


@pytest.mark.parametrize(
    ("build", "wanted"),
    [
        ({"unsliceable": ("lex-iterative",)}, {}),
        ({}, {"workloads": ["derangements"]}),
        ({}, {"sizes": [8]}),
    ],
)
def test_what_cannot_be_sliced_is_timed_whole(build, wanted):
    run = run_on(Programs(World(), **build), quick=True, **only("^lex-iterative$"), **wanted)
    (found,) = run.timed()
    assert found.method == "whole" and len(found.samples_s) >= 4
    assert 5.6 <= 1e9 * min(found.samples_s) / found.case.items < 10


def test_a_candidate_runs_whole_in_every_layout_and_is_compared_under_the_same_load():
    programs = Programs(World(), NANOSECONDS | {"candidate": 5})
    view = view_of(run_on(programs, quick=True, candidates=("mine",), **only("^heap-recursive$")))
    assert (view.find("mine", USUAL).method, len(view.find("mine", USUAL).samples_s)) == (
        "whole",
        4,
    )
    ratio = view.ratio("mine", "heap-recursive", USUAL)
    assert ratio.low < 5 / 8 < ratio.high and ratio.level == 0.95


def test_a_gain_from_threads_is_wall_time_over_wall_time():
    run = run_on(Programs(World(busy=0)), threads=[1, 2], rounds=6, **only("block|lex-listing"))
    view = view_of(run)
    # The stand-in's wall time is a quarter more than its CPU time.
    assert view.thread_gain(
        view.find("heap-block", Setting("barrier", 12, 2))
    ).value == pytest.approx(2, rel=0.02)
    assert not view.find("lex-listing", Setting("barrier", 12, 2))


@pytest.mark.parametrize(("steady", "flags"), [(6, ["-O3", "-msteady"]), (8, ["-O3"])])
def test_the_baseline_is_the_faster_of_its_two_builds(steady, flags):
    programs = Programs(World(), NANOSECONDS | {"std-next-permutation-steady": steady})
    view = view_of(run_on(programs, quick=True, **only("std")))
    (found,) = view.enumerations
    assert (found.case.generator, found.flags) == ("std-next-permutation", flags)
    assert 1e9 * view.time(found).value / found.case.items == pytest.approx(
        min(steady, 7), rel=0.02
    )


def test_a_wrong_contender_gets_no_time_and_the_rest_go_on(capsys):
    run = run_on(Programs(World(), wrong=("lex-iterative",)), rounds=2, **only("^lex-"))
    assert run.failures() == [
        ("lex-iterative/barrier/12 [cc 1 -O3]", "failed verification: n = 3: wrong")
    ]
    assert {each.case.generator for each in run.timed()} == {"lex-recursive", "lex-listing"}
    assert "lex-iterative [cc 1 -O3]: failed verification" in capsys.readouterr().err


def test_an_interrupted_run_holds_whole_rounds():
    session = session_on(Programs(World()), quick=True)
    turns = iter(range(50))

    def interrupt():
        if next(turns, None) is None:
            raise Interrupted(signal.SIGINT)

    scheduler = replace(session.scheduler, on_turn=interrupt)
    with pytest.raises(Interrupted):
        measure(session.run, session.prepare(None), scheduler, lambda: None)
    assert session.run.partial and session.run.probes.full_width == 6
    assert {(len(each.samples_s), len(each.widths)) for each in session.run.measurements} == {
        (3, 3)
    }


def test_hours_are_announced_and_years_refused(capsys):
    session_on(Programs(World()), sizes=[15], **only("lex-iterative")).prepare(None)
    assert re.search(r"warning: this run will take about [\d.]+ hours", capsys.readouterr().err)
    with pytest.raises(PermbenchError, match="years"):
        session_on(Programs(World()), sizes=[20], **only("lex-iterative")).prepare(None)


def test_only_optimised_cells_without_a_visit_are_looked_at_for_removed_work(default):
    written = {
        ":".join((c.array, c.exchange, c.flags, c.visit)): c.written for c in default[0].cells
    }
    assert list(written) == stand_in.CELLS
    assert written["array:function:-O3:omitted"] == [1, 1, 0.5]
    assert (
        written["array:function:-O3:barrier"] == written["array:function:-O0:omitted"] == [None] * 3
    )


def test_a_sample_during_which_the_cpu_clock_stood_still_is_taken_again():
    times = iter([0, 0, 5])
    server = SimpleNamespace(
        send=lambda request: None,
        receive=lambda limit_s: {"benchmarks": [{"real_time": 7, "cpu_time": next(times)}]},
    )
    assert Harness(server).sample("time a barrier 5 1 1").cpu_s == pytest.approx(5e-9)
