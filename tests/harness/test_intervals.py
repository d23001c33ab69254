"""These tests check Table 2's intervals under each kind of load, using the stand-in build."""

import re

import pytest

from permbench.analysis.view import Setting
from permbench.calibration import comparisons, intervals, steps
from permbench.render import notes
from permbench.system import machine
from stand_in import Programs, World, run_on
from support import view_of

USUAL = Setting("barrier", 12)


def quick(world, rounds=None, **build):
    rows = re.compile("vesel-recursive|lex-iterative|swap-recursive")
    return run_on(Programs(world, **build), quick=True, pattern=rows, rounds=rounds)


def lex_over_heap(run):
    return view_of(run).table2_ratios("library", USUAL)[0]


@pytest.mark.parametrize("busy", [0, 0.5, 0.9])
def test_the_ratio_is_that_with_the_core_alone_however_much_load_there_is(busy):
    """Under the heaviest load, about one run in ten has a layout that never had the core alone."""
    runs = [quick(World(busy, seed)) for seed in range(10)]
    alone = [run for run in runs if all(map(view_of(run).is_alone, run.timed()))]
    assert len(alone) >= (7 if busy > 0.5 else 10)
    for run in alone:
        ratio = lex_over_heap(run)
        assert ratio.level == 0.95 and 0.595 < ratio.low < ratio.high < 0.605
    shares = [run.probes.share_alone for run in runs]
    assert sum(shares) / len(shares) == pytest.approx(1 - busy, abs=0.08)


@pytest.mark.parametrize("gigahertz", [2, 4])
def test_cycles_do_not_change_with_the_clock_rate(gigahertz):
    view = view_of(quick(World(gigahertz=gigahertz)))
    lex = view.find("lex-iterative", USUAL)
    assert view.cycles(lex).value == pytest.approx(18, rel=0.005)
    assert 1e9 * view.time(lex).value / lex.case.items == pytest.approx(18 / gigahertz, rel=0.005)


def test_a_sibling_that_was_always_busy_is_not_taken_for_quiet():
    run = quick(World(1))
    ratio, view = lex_over_heap(run), view_of(run)
    assert not any(view.is_alone(row) or view.cycles(row) for row in view.enumerations)
    assert ratio.low < 0.6 * 1.6 / 1.9 < ratio.high
    assert "no cycles: another thread shared the core 100%" in notes.probes(run)


@pytest.mark.skipif(len(machine.timing_cores()) < 2, reason="there is one core")
def test_a_core_whose_sibling_stays_busy_is_left_for_another():
    run = quick(World(0, busy_cores=machine.timing_cores()[:1]))
    assert {width for row in run.timed() for (width,) in row.widths} == {5.97}


def test_a_run_goes_on_until_it_has_its_rounds_alone_or_its_budget_ends():
    calm, busy, never = worlds = World(0), World(0.5), World(1)
    rounds = [len(quick(world).measurements[0].samples_s) for world in worlds]
    assert rounds[0] == 48 < rounds[1] < rounds[2]
    assert calm.seconds < busy.seconds < never.seconds == pytest.approx(7.2, abs=0.3)


def test_a_clock_probe_that_is_not_trusted_leaves_the_plain_time():
    world = World(0)
    world.multiply_cycles = 2.6
    run = quick(world)
    assert lex_over_heap(run).value == pytest.approx(0.6, rel=0.005)
    assert view_of(run).cycles(run.measurements[0]) is None and world.seconds < 3
    assert "since the clock probe is not trusted" in notes.probes(run)


def test_code_that_varies_on_a_quiet_core_gets_its_middle_speed_and_not_its_best():
    view = view_of(quick(World(noise=0.07)))
    assert view.cycles(view.find("lex-iterative", USUAL)).value == pytest.approx(18, rel=0.025)


def test_the_intervals_cover_what_new_copies_change():
    views = [view_of(quick(World(0, seed), 16, page_effect=0.05)) for seed in range(20)]
    found = [view.cycles(view.find("lex-iterative", USUAL)) for view in views]
    assert sum(cycles.low < 18 < cycles.high for cycles in found) >= 18
    assert sum(cycles.high / cycles.low > 1.03 for cycles in found) >= 15


@pytest.mark.parametrize(("rounds", "level"), [(1, 0), (2, 0.95), (3, 0.95), (5, 0.95)])
def test_an_interval_is_at_95_percent_or_absent(rounds, level):
    assert lex_over_heap(quick(World(0), rounds)).level == level


def test_calibration_counts_what_holds_and_what_does_not():
    runs = [quick(World(0, seed)) for seed in range(10)]
    for index, run in enumerate(runs):
        run.created = f"2026-01-{index + 1:02}T00:00:00+00:00"
    assert intervals.table(runs).rows[0][:3] == ["lex/Heap, library", "met", "0.600"]
    assert [row[2] for row in comparisons.table(runs, 0.03).rows] == [
        "27 of 27",
        "0 of 9",
        "27 of 27",
    ]
    assert [row[1] for row in steps.table(runs, 0.05, 0.03).rows] == ["15 of 15", "0"]
    for lex in (run.measurements[1] for run in runs[:2]):
        lex.samples_s = [1.2 * time for time in lex.samples_s]
    assert intervals.table(runs).rows[0][1] == "MISSED"
    assert [row[2] for row in comparisons.table(runs, 0.03).rows] == [
        "26 of 27",
        "1 of 9",
        "26 of 27",
    ]
