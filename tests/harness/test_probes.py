"""The probes: the real program, and what is made of its readings."""

import os
import platform
import re

import pytest

from permbench.errors import PermbenchError
from permbench.measure import probe_program
from permbench.measure.probes import Probe, Reading
from permbench.render import notes
from permbench.system import machine
from stand_in import Programs, World, run_on
from support import ROOT, read_csv, view_of

on_x86 = pytest.mark.skipif(platform.machine() != "x86_64", reason="they are tried on x86-64")


def found_from(widths, least_width=4, multiply_cycles=3, counted=None, **facts):
    return found_in([Reading(3, w, multiply_cycles, least_width, **facts) for w in widths], counted)


def found_in(readings, counted=None):
    left = iter(readings)
    probe = Probe(lambda _: next(left), counted)
    for _ in readings:
        probe.read(0)
    return probe.summary()


@pytest.mark.parametrize("full", [4, 5, 6, 8])
def test_the_full_width_is_found_from_a_few_moments_alone(full):
    found = found_from([full / 2] * 960 + [0.995 * full] * 35 + [2 * full] * 5)
    assert found.is_alone(0.99 * full) and not found.is_alone(0.9 * full)


@pytest.mark.parametrize(("width", "least_width"), [(2, 4), (3.1, 4), (3.1, 6), (4.1, 8)])
def test_half_the_width_is_never_taken_for_all_of_it(width, least_width):
    assert not found_from([width] * 100, least_width).is_alone(width)


@pytest.mark.parametrize(
    ("doubt", "problem"),
    [
        ({"multiply_cycles": 3.4}, "a multiplication took 3.40 cycles"),
        ({"multiply_cycles": 1}, "a multiplication took 1.00 cycles"),
        ({"clock_share": 0.2}, "reading the clock takes 20% of it"),
        ({"counted": 1.1}, "perf counts 1.10 of its cycles"),
    ],
)
def test_a_clock_that_does_not_add_up_is_not_trusted(doubt, problem):
    found = found_from([6] * 10, **doubt)
    assert problem in found.problem and not found.is_alone(6)
    assert found_from([6] * 10, multiply_cycles=4.02, counted=1.01).is_alone(6)


def recorded(least_width, is_tried, scale=1):
    """Returns readings from a virtual Zen 5 whose sibling thread was busy about half the time."""
    rows = read_csv(ROOT / "tests/fixtures/zen-5-readings.csv")
    values = [list(map(float, row.values())) for row in rows]
    return [
        Reading(ghz, scale * width, cycles, least_width, is_tried) for ghz, width, cycles in values
    ]


def idle(readings):
    return [
        reading for reading in readings if reading.width > 0.96 * max(r.width for r in readings)
    ]


def test_a_recorded_zen_5_is_alone_at_seven_no_ops_a_cycle_and_shared_at_five():
    found = found_in(recorded(7, True))
    assert not found.problem and found.is_alone(6.9) and not found.is_alone(5.1)


@pytest.mark.parametrize(
    ("readings", "has_cycles"),
    [
        (idle(recorded(8, False)), False),
        (idle(recorded(4, False, 3 / 7)), False),
        (idle(recorded(4, False, 6 / 7)) + idle(recorded(4, False, 5 / 7)), True),
    ],
    ids=["narrower than its maker says", "scaled to a small core", "scaled to two kinds of core"],
)
def test_an_idle_core_of_unknown_width_is_not_called_shared(readings, has_cycles):
    run = run_on(Programs(World(0)), quick=True, rounds=4)
    run.probes = found_in(readings)
    assert re.match("The load is not known.* width of this CPU is not known", notes.load_of(run))
    figures = view_of(run).figures(run.measurements[0])
    assert (bool(figures.cycles), figures.shared, figures.was_alone) == (has_cycles, None, False)


def test_an_untried_core_that_reaches_its_width_or_half_of_it_is_trusted():
    found = found_from([5.97] * 60 + [3.1] * 40, is_tried=False)
    assert found.is_alone(5.97) and not found.is_alone(3.1)


def test_a_probe_that_fails_is_not_asked_again():
    asked = []

    def ask(core):
        asked.append(core)
        raise PermbenchError("it crashed")

    probe = Probe(ask)
    assert (probe.read(0), probe.read(0), asked) == (None, None, [0])
    assert probe.summary().problem == "the probes do not work here: it crashed"


@on_x86
def test_the_real_probe_answers_on_each_core(tmp_path, monkeypatch):
    monkeypatch.setenv("PERMBENCH_CACHE", str(tmp_path))
    with probe_program.started(["cc"]) as probe:
        readings = [probe.read(core) for core in machine.timing_cores()]
    assert all(min(reading[:4]) > 0 and reading.least_width in (4, 5, 6, 7) for reading in readings)


# This clock imitates a 2 GHz core. Three of a reading's seven timings are of bit rotations, and it
# delays those in most readings.
HELD_UP_CLOCK = """#include <time.h>
static int scripted_clock(clockid_t id, struct timespec *now) {
    static long calls, ns;
    static int bare_calls = 128; /* after the first 64 readings, to find what the clock costs */
    if (calls == 64 * 14 && bare_calls > 0) {
        *now = (struct timespec){0, ns += --bare_calls % 2 ? 0 : 571};
        return 0;
    }
    const long timing = calls / 2 % 7, delay = (long[]){9, 2, 1, 2}[calls / 28 % 4];
    ns += calls++ % 2 * (timing < 3 ? 5712 : timing < 6 ? 5712 * delay : 18278);
    *now = (struct timespec){0, ns};
    return 0;
}
#define clock_gettime scripted_clock
"""


@on_x86
def test_rotations_that_a_sibling_holds_up_do_not_move_the_clock_rate(tmp_path, monkeypatch):
    monkeypatch.setenv("PERMBENCH_CACHE", str(tmp_path))
    (tmp_path / "clock.h").write_text(HELD_UP_CLOCK)
    with probe_program.started(["cc", "-include", str(tmp_path / "clock.h")]) as probe:
        readings = [probe.read(machine.timing_cores()[0]) for _ in range(4)]
    assert {reading[:2] for reading in readings} == {(2, 5)}
    assert [reading.multiply_cycles for reading in readings] == [0.333, 1.5, 3, 1.5]
    assert readings[0].clock_share == pytest.approx(0.1, abs=0.001)


def test_a_probe_that_does_not_compile_stops_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("PERMBENCH_CACHE", str(tmp_path))
    with probe_program.started(["false"]) as probe:
        assert probe.read(0) is None and "does not compile" in probe.summary().problem


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        ("1020,,cycles:u,5,100.00,,", 1.02),
        ("<not counted>,,cpu_atom/cycles/u,0\n990,,cpu_core/cycles/u,5", 0.99),
        ("<not supported>,,cycles:u,0,100.00,,", None),
    ],
)
def test_the_clock_is_set_against_perfs_count(tmp_path, monkeypatch, report, expected):
    perf = tmp_path / "perf"
    perf.write_text(f"#!/bin/sh\necho 1000\necho '{report}' >&2\n")
    perf.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    assert probe_program.counted_over_reckoned(tmp_path / "perm-probe") == expected
