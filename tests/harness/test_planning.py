"""These tests check what a run measures, how, and in what time, using the stand-in build."""

import re
import signal
from types import SimpleNamespace

import pytest

import stand_in
from permbench.analysis import conditions
from permbench.analysis.view import Contest
from permbench.arguments import parse
from permbench.commands.run import settings_of
from permbench.errors import Interrupted, PermbenchError
from permbench.measure import plan
from permbench.measure.harness import Harness
from permbench.measure.session import measure
from permbench.measure.verification import Verification
from permbench.published import TABLE_2
from permbench.render import notes
from permbench.results import run_file
from stand_in import NANOSECONDS, Programs, World, run_on, session_on
from support import view_of

USUAL = Contest("barrier", 12)
LONG_TURNS = (0.1,)  # on a quiet machine they change nothing, and are quicker to simulate


def only(pattern):
    return {"pattern": re.compile(pattern)}


@pytest.fixture(scope="module")
def default():
    return run_on(Programs(World(0, turns_s=LONG_TURNS)), grid=True)


@pytest.mark.parametrize(
    ("options", "n", "grid"),
    [
        ("", 12, (11, "one")),
        ("--cc gcc --cc clang", 12, (11, "one")),
        ("--whole", 12, (12, "one")),
        ("--conditions", 12, (11, "all")),
        ("--quick", 11, None),
        ("--quick -n 13", 13, None),
        ("--quick --whole", 12, None),
        ("--quick --whole --conditions", 12, (12, "all")),
        ("--quick --workload work.c", 10, None),
        ("--whole --workload work.c", 12, None),
    ],
)
def test_the_options_choose_n_and_the_conditions(options, n, grid):
    settings = settings_of(parse(["run", *options.split()]))
    cells = (settings.grid_n, "all" if settings.whole_grid else "one") if settings.grid else None
    assert (settings.sizes, cells) == ([n], grid)


def test_a_default_run_times_everything_whole_and_twice_in_each_layout(default):
    view = view_of(default)
    assert not default.partial and not default.failures() and len(run_file.dumps(default)) < 100_000
    assert len(default.timed()) == 14
    for row in default.timed():
        found = view.time(row).value * 1e9 / row.case.items
        assert found == pytest.approx(NANOSECONDS[row.case.generator], rel=0.005)
        assert (row.method, len(row.samples_s), row.offsets) == ("whole", 8, [0, 16, 32, 48])


def test_the_interval_is_from_the_scatter_within_the_layouts(default):
    """The layouts differ by 8%, and the runs within one by far less than 1%."""
    for ratio in view_of(default).table2_ratios("library", USUAL):
        assert ratio.level == 0.95 and ratio.high / ratio.low < 1.01


def test_hyperfine_times_table_2_by_the_wall_clock_beside_our_first_layout(default):
    view, timed = view_of(default), default.timed("hyperfine")
    assert {row.case.generator for row in timed} == set(TABLE_2)
    for row in timed:
        ours = view.find(row.case.generator, USUAL).samples_s[0]
        assert row.samples_s == pytest.approx([1.25 * ours], rel=0.01)


def test_a_default_run_has_one_unoptimised_build_at_n_11(default):
    (cell,) = default.cells
    assert ":".join(cell.choices) == "vector:std-swap:-O0:omitted" and not default.unoptimised
    assert {(row.case.n, row.method, len(row.samples_s)) for row in cell.rows} == {(11, "whole", 8)}


@pytest.fixture(scope="module")
def with_grid():
    programs = Programs(World(0, turns_s=LONG_TURNS), whole_grid=True)
    return run_on(programs, quick=True, grid=True)


def test_the_whole_grid_does_not_replace_that_build_with_a_closer_one(with_grid):
    view = view_of(with_grid)
    assert ":".join(conditions.closest(conditions.outcomes(view)).cell.choices) == stand_in.CLOSEST
    assert conditions.unoptimised(view).lex.value == pytest.approx(1.5, rel=0.005)
    assert {row.method for row in with_grid.all_measurements()} == {"whole"}


def test_only_optimised_cells_without_a_visit_are_looked_at_for_removed_work(with_grid):
    written = {":".join(cell.choices): cell.written for cell in with_grid.cells}
    assert list(written) == stand_in.CELLS
    assert written["array:function:-O3:omitted"] == [1, 1, 0.5]
    assert (
        written["array:function:-O3:barrier"] == written["array:function:-O0:omitted"] == [None] * 3
    )


def test_a_large_n_is_timed_whole_too():
    programs = Programs(World(0, turns_s=(5,)), from_n=(13, 1.2))
    run = run_on(programs, quick=True, sizes=[13], **only("^lex-recursive"))
    (row,) = run.timed()
    assert view_of(run).time(row).value == pytest.approx(1.2 * 12e-9 * row.case.items, rel=0.005)


def test_every_sample_counts_whatever_the_load():
    world = World(0)
    session = session_on(Programs(world), quick=True, rounds=32, **only("^lex-recursive$"))
    loads = iter([0] * 27 + [1] * 4 + [0])
    measure(
        session.run,
        session.prepare(),
        session.scheduler,
        lambda: setattr(world, "busy", next(loads)),
    )
    view, (timed,) = view_of(session.run), session.run.timed()
    slowed = 1.6 ** (4 / 32)
    assert view.time(timed).value == pytest.approx(12e-9 * timed.case.items * slowed, rel=0.01)
    assert view.cycles(timed).value == pytest.approx(36 * slowed, rel=0.01)
    assert re.match(r"Another thread shared the core 1[789]% of the", notes.load_of(session.run))


def test_the_announced_time_is_about_the_time_taken(capsys):
    world = World(0, turns_s=LONG_TURNS)
    run_on(Programs(world), grid=True)
    minutes = re.search(r"timing for about (\d+) minutes", capsys.readouterr().err)[1]
    assert int(minutes) == pytest.approx(world.seconds / 60, rel=0.15)


def test_hours_are_announced_before_any_long_work_and_years_refused(capsys, monkeypatch):
    programs = Programs(World(), NANOSECONDS | {"candidate": 5})
    session = session_on(programs, sizes=[15], candidates=("mine",), **only("std"))
    monkeypatch.setattr(
        Verification, "at_full_n", lambda *_: print(f"{programs.world.seconds:.0f}")
    )
    session.prepare()
    printed = capsys.readouterr()
    assert re.search(r"warning: this run will take about [\d.]+ hours", printed.err)
    assert printed.out == "0\n"
    with pytest.raises(PermbenchError, match="years"):
        session_on(Programs(World()), sizes=[20], **only("lex-iterative")).prepare()


def test_processes_that_take_a_second_to_start_do_so_together():
    quick, slow = World(0), World(0)
    for world, start_s in ((quick, 0), (slow, 1)):
        run_on(Programs(world, start_s=start_s), quick=True, rounds=4, **only("recursive"))
    # There are four rounds, and the others are verification and hyperfine's two rows.
    assert slow.seconds - quick.seconds == pytest.approx(4 + 3, abs=0.2)


def test_every_round_takes_a_new_copy_in_the_next_layout():
    programs = Programs(World(0))
    session = session_on(programs, quick=True, rounds=12, **only("^lex-recursive$"))
    measure(session.run, session.prepare(), session.scheduler, lambda: None)
    assert [programs.requests["copy", layout] for layout in range(4)] == [3] * 4
    times = session.run.measurements[0].samples_s
    assert [time / times[0] for time in times] == pytest.approx(
        programs.layout_effect * 3, rel=0.01
    )


def test_quick_rounds_go_on_until_the_budget_or_the_most_rounds():
    world = World(0)
    (row,) = run_on(Programs(world), quick=True, **only("^lex-recursive$")).timed()
    assert plan.QUICK.budget_s - 1 < world.seconds < plan.QUICK.budget_s + 0.2
    assert len(row.samples_s) == 16
    (row,) = run_on(Programs(world), quick=True, sizes=[6], **only("^lex-recursive$")).timed()
    assert len(row.samples_s) == plan.QUICK.most_rounds and row.iterations > 1000


def test_a_gain_from_threads_is_wall_time_over_wall_time():
    run = run_on(Programs(World(0)), quick=True, threads=[1, 2], **only("block|lex-listing"))
    view = view_of(run)
    # The stand-in's wall time is a quarter more than its CPU time.
    gain = view.thread_gain(view.find("heap-block", Contest("barrier", 11, 2)))
    assert gain.value == pytest.approx(2, rel=0.02)
    assert not view.find("lex-listing", Contest("barrier", 11, 2))


@pytest.mark.parametrize(("steady", "flags"), [(6, ["-O3", "-msteady"]), (8, ["-O3"])])
def test_the_baseline_is_the_faster_of_its_two_builds(steady, flags):
    programs = Programs(World(0), NANOSECONDS | {"std-next-permutation-steady": steady})
    view = view_of(run_on(programs, quick=True, **only("std")))
    (found,) = view.enumerations
    assert (found.case.generator, found.flags) == ("std-next-permutation", flags)
    assert 1e9 * view.time(found).value / found.case.items == pytest.approx(
        min(steady, 7), rel=0.02
    )


def test_a_wrong_contender_gets_no_time_and_the_rest_go_on(capsys):
    run = run_on(Programs(World(), wrong=("lex-iterative",)), quick=True, **only("^lex-"))
    assert run.failures() == [
        ("lex-iterative/barrier/11 [cc 1 -O3]", "failed verification: n = 3: wrong")
    ]
    assert {row.case.generator for row in run.timed()} == {"lex-recursive", "lex-listing"}
    assert "lex-iterative [cc 1 -O3]: failed verification" in capsys.readouterr().err


def test_an_interrupted_run_holds_whole_rounds():
    session = session_on(Programs(World()), quick=True, rounds=8, **only("heap-(it|bl)"))
    rounds, world = session.prepare(), session.roster.jobs[0].launcher.world

    def interrupt(core):
        if len(session.run.measurements[0].samples_s) == 3:
            raise Interrupted(signal.SIGINT)
        return world.read(core)

    session.scheduler.probe._ask = interrupt
    with pytest.raises(Interrupted):
        measure(session.run, rounds, session.scheduler, lambda: None)
    assert session.run.partial and session.run.probes.full_width == 6
    assert {(len(row.samples_s), len(row.widths)) for row in session.run.measurements} == {(3, 3)}


@pytest.mark.parametrize("in_turns", [False, True])
def test_a_sample_during_which_the_cpu_clock_stood_still_is_taken_again(in_turns):
    times = iter([0, 0, 5])
    server = SimpleNamespace(
        **dict.fromkeys(("send", "pause", "resume", "has_reply"), lambda *_: True),
        receive=lambda *_: {"benchmarks": [{"real_time": 7, "cpu_time": next(times)}]},
    )
    harness, request = Harness(server), "time a barrier 5 1 1"
    call = harness.call(request)
    sample = [call.run_for(1) for _ in range(3)][-1] if in_turns else harness.sample(request)
    assert sample.cpu_s == pytest.approx(5e-9)
