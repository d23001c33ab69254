"""These tests check what a run measures, how, and in what time, using the stand-in build."""

import re
import signal
from dataclasses import replace
from types import SimpleNamespace

import pytest

import stand_in
from permbench.analysis import conditions
from permbench.analysis.view import Setting
from permbench.errors import Interrupted, PermbenchError
from permbench.measure import plan
from permbench.measure.harness import Harness, Sample
from permbench.measure.parts import Slice
from permbench.measure.session import measure
from permbench.published import TABLE_2
from permbench.render import notes
from permbench.results import run_file
from permbench.results.cases import case_of
from permbench.system import machine
from stand_in import NANOSECONDS, Programs, World, prepared, run_on, session_on
from support import view_of

USUAL = Setting("barrier", 12)


def only(pattern):
    return {"pattern": re.compile(pattern)}


@pytest.fixture(scope="module")
def default():
    """Makes a default run in which whole runs take 12% longer than their estimates."""
    programs = Programs(World(0), whole_factor=1.12)
    return run_on(programs, grid=True), programs


def test_a_default_run_times_each_row_whole_and_the_library_twice_in_each_layout(default):
    run, view = default[0], view_of(default[0])
    assert not run.partial and not run.failures() and len(run_file.dumps(run)) < 1_000_000
    runs = {row.case.generator: len(row.samples_s) for row in run.timed()}
    outsiders = [name for name in runs if re.search("listing|^std", name)]
    assert runs == dict.fromkeys(runs, 8) | dict.fromkeys(outsiders, 4) and len(runs) == 14
    for row in run.timed():
        found = view.time(row).value * 1e9 / row.case.items
        assert found == pytest.approx(1.12 * NANOSECONDS[row.case.generator], rel=0.005)
        assert (row.method, row.offsets) == ("whole", [0, 16, 32, 48])


def test_the_interval_is_from_the_scatter_within_the_layouts(default):
    """The layouts differ by 8%, and the runs within one by far less than 1%."""
    for ratio in view_of(default[0]).table2_ratios("library", USUAL):
        assert ratio.level == 0.95 and ratio.high / ratio.low < 1.01


def test_a_row_with_half_the_rounds_has_a_ratio_to_one_with_all(default):
    ratio = view_of(default[0]).ratio("lex-listing", "lex-iterative", USUAL)
    assert ratio.value == pytest.approx(8 / 6, rel=0.005)


def test_hyperfine_times_table_2_by_the_wall_clock_beside_our_first_layout(default):
    view, timed = view_of(default[0]), default[0].timed("hyperfine")
    assert {row.case.generator for row in timed} == set(TABLE_2)
    for row in timed:
        ours = view.find(row.case.generator, USUAL).samples_s[::4]
        assert row.samples_s == pytest.approx([1.25 * time for time in ours], rel=0.01)


def test_the_grid_is_estimated_and_its_closest_cell_is_then_timed_whole(default):
    run = default[0]
    assert {row.method for cell in run.cells for row in cell.rows} == {"sampled"}
    (cell,) = [cell for cell in run.cells if cell.whole_rows]
    assert ":".join((cell.array, cell.exchange, cell.flags, cell.visit)) == stand_in.CLOSEST
    assert {(row.method, len(row.samples_s)) for row in cell.whole_rows} == {("whole", 4)}
    best = conditions.closest_unoptimised(view_of(run))
    assert best.rows == cell.whole_rows and best.lex.value == pytest.approx(1.6, rel=0.005)


def test_whole_leaves_no_estimate_even_in_a_quick_run_or_past_n_12():
    run = run_on(Programs(World(0)), quick=True, whole=True, sizes=[13], **only("^lex-iterative"))
    assert [(row.method, len(row.samples_s)) for row in run.timed()] == [("whole", 4)]
    session = session_on(Programs(World(0)), grid=True, whole=True)
    prepared(session)
    assert {row.method for row in session.run.all_measurements()} == {"whole"}


def test_only_what_is_too_long_to_repeat_is_estimated():
    session = session_on(Programs(World(0)), sizes=[12, 13, 15], **only("^lex-iterative|block"))
    prepared(session)
    assert {row.case.name for row in session.run.measurements if row.is_estimate} == {
        "lex-iterative/barrier/13",
        "lex-iterative/barrier/15",
        "heap-block/barrier/15",
    }


def test_a_whole_run_that_shared_its_core_still_counts():
    world = World(0)
    session = session_on(Programs(world), rounds=12, **only("^lex-recursive$"))
    stages, loads = prepared(session), iter([0] * 7 + [1] * 2 + [0] * 3)
    measure(session.run, stages, session.scheduler, lambda: setattr(world, "busy", next(loads)))
    view, (timed,) = view_of(session.run), session.run.timed()
    quiet_s, time = 12e-9 * timed.case.items, view.time(timed)
    assert time.value == pytest.approx(quiet_s * 1.6 ** (2 / 12), rel=0.02) and time.low < quiet_s
    assert view.cycles(timed).value == pytest.approx(36, rel=0.01)
    assert re.match(
        r"Another thread shared the core [23]\d% of the time", notes.probes(session.run)
    )


def test_the_announced_time_is_about_the_time_taken(capsys):
    world = World(0)
    run_on(Programs(world), grid=True)
    minutes = re.search(r"timing for about (\d+) minutes", capsys.readouterr().err)[1]
    assert int(minutes) == pytest.approx(world.seconds / 60, rel=0.15)


def test_a_process_that_takes_a_second_to_start_costs_no_rounds():
    world = World(0)
    run = run_on(Programs(world, start_s=1), quick=True)
    # The budget may run out just before the last round, however fast the processes start.
    assert min(len(row.samples_s) for row in run.timed()) > 0.9 * plan.QUICK.rounds
    assert world.seconds < 20


def test_rounds_alternate_between_the_timing_cores(default):
    assert default[1].cores - {None} == set(machine.timing_cores())


def test_every_round_takes_a_new_copy_in_the_next_layout():
    programs = Programs(World(0))
    session = session_on(programs, quick=True, rounds=12, **only("^lex-iterative$"))
    stages = prepared(session)
    programs.requests.clear()
    measure(session.run, stages, session.scheduler, lambda: None)
    assert [programs.requests["copy", layout] for layout in range(4)] == [3] * 4
    times = session.run.measurements[0].samples_s
    assert [time / times[0] for time in times] == pytest.approx(
        programs.layout_effect * 3, rel=0.01
    )


def test_estimates_are_those_with_the_core_alone_averaged_over_the_layouts():
    view = view_of(run_on(Programs(World(0.1)), quick=True))
    for row in view.enumerations:
        found = view.time(row).times(1e9 / row.case.items)
        assert (found.low, found.high) == pytest.approx(
            [NANOSECONDS[row.case.generator]] * 2, rel=0.005
        )


def test_a_quick_run_is_slices_alone_at_n_12():
    programs = Programs(World())
    run = run_on(programs, quick=True)
    assert programs.world.seconds < plan.QUICK.budget_s + 2
    assert {(row.case.n, row.method) for row in run.measurements} == {(12, "sampled")}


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
    assert {row.case.generator for row in run.timed()} == {"lex-recursive", "lex-listing"}
    assert "lex-iterative [cc 1 -O3]: failed verification" in capsys.readouterr().err


def test_an_interrupted_run_holds_whole_rounds():
    session = session_on(Programs(World()), quick=True)
    turns = iter(range(50))

    def interrupt():
        if next(turns, None) is None:
            raise Interrupted(signal.SIGINT)

    scheduler = replace(session.scheduler, on_progress=interrupt)
    with pytest.raises(Interrupted):
        measure(session.run, prepared(session), scheduler, lambda: None)
    assert session.run.partial and session.run.probes.full_width == 6
    assert {(len(row.samples_s), len(row.widths)) for row in session.run.measurements} == {(3, 3)}


def test_hours_are_announced_and_years_refused(capsys):
    prepared(session_on(Programs(World()), sizes=[15], whole=True, **only("lex-iterative")))
    assert re.search(r"warning: this run will take about [\d.]+ hours", capsys.readouterr().err)
    with pytest.raises(PermbenchError, match="years"):
        prepared(session_on(Programs(World()), sizes=[20], whole=True, **only("lex-iterative")))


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
        receive=lambda limit_s, watch: {"benchmarks": [{"real_time": 7, "cpu_time": next(times)}]},
    )
    assert Harness(server).sample("time a barrier 5 1 1").cpu_s == pytest.approx(5e-9)


@pytest.mark.parametrize(
    ("cpu_s", "reached", "whole_s"),
    [(0.006, 30, 0.024), (0.015, 60, 0.03), (0.001, 120, 0.001), (0.004, 30, None)],
    ids=["lost the core a while", "late timer", "ended early", "mostly lacked the core"],
)
def test_a_slice_is_scaled_up_from_the_cpu_time_that_it_had(cpu_s, reached, whole_s):
    job = SimpleNamespace(asked=case_of("lex-iterative", "iterative", "lex", "barrier", 5))
    harness = SimpleNamespace(sample=lambda _: Sample(0.02, cpu_s, "", reached, []))
    assert Slice(0.01).attempt(job, harness) == pytest.approx(whole_s)
