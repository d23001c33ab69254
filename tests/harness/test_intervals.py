"""These tests check Table 2's intervals under each kind of load, using the stand-in build."""

import re

import pytest

from permbench.analysis.view import Contest
from permbench.calibration import comparisons, intervals, steps
from permbench.render import notes
from stand_in import Programs, World, run_on
from support import view_of

QUICK = Contest("barrier", 11)


def quick(world, rounds=8, **build):
    rows = re.compile("vesel-recursive|lex-iterative|swap-recursive")
    return run_on(Programs(world, **build), quick=True, pattern=rows, rounds=rounds)


def calm(seed=1, **options):
    return World(0, seed, turns_s=(0.05,), **options)


def lex_over_heap(run):
    return view_of(run).table2_ratios("library", QUICK)[0]


@pytest.mark.parametrize("busy", [0, 0.5, 1])
def test_the_ratio_is_that_under_the_load_which_the_output_names(busy):
    """While the core is shared, lex runs at 1/1.6 of its speed and Heap at 1/1.9."""
    run = quick(World(busy), 48)
    ratio, figures = lex_over_heap(run), view_of(run).figures(run.measurements[0])
    expected = 0.6 * (1 - busy + busy / 1.9) / (1 - busy + busy / 1.6)
    assert ratio.level == 0.95 and (ratio.low, ratio.high) == pytest.approx(
        [expected] * 2, rel=0.02
    )
    assert figures.shared == pytest.approx(busy, abs=0.05) and figures.was_alone == (busy == 0)
    assert f"shared the core {figures.shared:.0%} of the time" in notes.load_of(run)


@pytest.mark.parametrize("gigahertz", [2, 4])
def test_cycles_do_not_change_with_the_clock_rate(gigahertz):
    view = view_of(quick(calm(gigahertz=gigahertz)))
    lex = view.find("lex-iterative", QUICK)
    assert view.cycles(lex).value == pytest.approx(18, rel=0.005)
    assert 1e9 * view.time(lex).value / lex.case.items == pytest.approx(18 / gigahertz, rel=0.005)


def test_a_clock_probe_that_is_not_trusted_leaves_the_plain_time():
    world = calm()
    world.multiply_cycles = 2.6
    run = quick(world)
    assert lex_over_heap(run).value == pytest.approx(0.6, rel=0.005)
    assert view_of(run).cycles(run.measurements[0]) is None
    assert "since the clock probe is not trusted" in notes.load_of(run)


def test_the_intervals_cover_what_new_copies_change():
    views = [view_of(quick(calm(seed), 16, page_effect=0.05)) for seed in range(20)]
    found = [view.cycles(view.find("lex-iterative", QUICK)) for view in views]
    assert sum(cycles.low < 18 < cycles.high for cycles in found) >= 18
    assert sum(cycles.high / cycles.low > 1.03 for cycles in found) >= 15


@pytest.mark.parametrize(("rounds", "level"), [(1, 0), (2, 0.95), (3, 0.95), (5, 0.95)])
def test_an_interval_is_at_95_percent_or_absent(rounds, level):
    assert lex_over_heap(quick(calm(), rounds)).level == level


def test_calibration_counts_what_holds_and_what_does_not():
    """The runs are alike, so that no interval misses by chance."""
    runs = [quick(calm()) for _ in range(10)]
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
