"""How whole runs take turns on a core, on the stand-in build and with real processes."""

import itertools
import re
import sys
import threading
from collections import defaultdict

import pytest

from permbench.analysis.view import Contest
from permbench.measure import plan
from permbench.measure.harness import Harness
from permbench.measure.server import Server
from permbench.render import notes
from permbench.results.model import Build
from permbench.system import facilities
from stand_in import NANOSECONDS, Programs, World, run_on, session_on
from support import view_of

QUICK = Contest("barrier", 11)
needs_proc = pytest.mark.skipif(not facilities.has_proc(), reason="there is no /proc")


def quick(*builds, pattern, **options):
    return run_on(*builds, quick=True, pattern=re.compile(pattern), **options)


def spans(stretches):
    """Returns when each process first ran and last ran, in the order of their ends."""
    times = defaultdict(list)
    for server, *ends in stretches:
        times[server] += ends
    return sorted(((min(ends), max(ends)) for ends in times.values()), key=lambda span: span[1])


def test_the_runs_of_all_builds_start_together_and_end_together():
    """The second build is slower than its forecast, which the first round finds out."""
    world, stretches = World(0), []
    builds = [
        Programs(world, build=Build(name, "-O3"), from_n=(10, factor), stretches=stretches)
        for name, factor in (("a", 1), ("b", 2))
    ]
    quick(*builds, pattern="^heap-(rec|it)", rounds=2)
    first, second = spans(stretches)[:4], spans(stretches)[4:]
    assert len(second) == 4 and first[-1][1] <= min(start for start, _ in second)
    start, end = min(start for start, _ in second), second[-1][1]
    assert all(began - start < 0.03 for began, _ in second)
    assert all(end - ended < 0.03 * (end - start) for _, ended in second)
    assert max(after - before for _, before, after in stretches) < 0.0051


def test_turns_cancel_a_load_that_runs_in_a_row_would_not():
    def scatter(turn_s):
        programs = Programs(World(0.5, spell_s=0.3, turns_s=(turn_s,)))
        ratio = view_of(quick(programs, pattern="^heap-(rec|it)", rounds=16)).ratio(
            "heap-iterative", "heap-recursive", QUICK
        )
        assert ratio.low < 6.6 / 8 < ratio.high
        return ratio.high / ratio.value - 1

    assert scatter(0.004) < 0.01 and scatter(10) > 0.05


def test_a_short_run_is_repeated_so_that_it_has_turns_throughout_the_round():
    run = run_on(Programs(World(0, turns_s=(0.1,))), pattern=re.compile("^heap-(rec|bl)"), rounds=1)
    textbook, block = run.timed()
    assert (textbook.iterations, block.iterations) == (1, pytest.approx(2.5, abs=0.5))


def test_rounds_run_side_by_side_one_on_each_core():
    """No round can begin until all three cores have one."""
    world, together, stretches = World(0), threading.Barrier(3, timeout=60), []

    class Waiting(Programs):
        def harness(self, layout=0, extras=None, core=None, group=None):
            harness = super().harness(layout, extras, core, group)
            if core is not None:
                harness.finish_warming_up = lambda _: together.wait()
            return harness

    programs = Waiting(world, stretches=stretches)
    (row,) = quick(programs, pattern="^heap-rec", cores=(4, 5, 6), rounds=6).timed()
    assert sorted(server.core for server in {server for server, *_ in stretches}) == [
        4,
        4,
        5,
        5,
        6,
        6,
    ]
    assert [time / row.samples_s[0] for time in row.samples_s] == pytest.approx(
        (programs.layout_effect * 2)[:6], rel=0.01
    )


def test_too_many_runs_for_one_core_stay_with_their_rivals(monkeypatch):
    monkeypatch.setattr(plan, "_MOST_AT_ONCE", 3)
    session = session_on(Programs(World(0)), sizes=[5, 6], pattern=re.compile("^heap-(rec|it)"))
    (groups,) = session.prepare().due(0, False)
    assert [[job.asked.n for job in group] for group in groups] == [[5, 5], [6, 6]]


def test_a_run_that_hangs_fails_by_itself(capsys):
    programs = Programs(World(0), hanging=("heap-iterative",))
    run = quick(programs, pattern="^heap-(rec|it)", rounds=4)
    ((name, error),) = run.failures()
    assert name.startswith("heap-iterative/") and re.match(
        r"n = 11: it did not end within 2\d s", error
    )
    assert [len(row.samples_s) for row in run.timed()] == [4]
    assert capsys.readouterr().err.count("did not end") == 1


def test_what_sleeps_runs_by_itself_by_the_wall_clock_in_every_build():
    """Only the second build sleeps, and not at the small n of the forecast."""
    world, stretches = World(0), []
    builds = [
        Programs(world, NANOSECONDS | {"candidate": 5}, Build(name, "-O3"), **more)
        for name, more in (("a", {"stretches": stretches}), ("b", {"sleeps_s": {"candidate": 1}}))
    ]
    run = quick(*builds, pattern="^heap-rec", candidates=("mine",), rounds=4)
    awake, asleep = (view_of(run, build).find("mine", QUICK) for build in (0, 1))
    wall_s = 1.25 * 5e-9 * awake.case.items
    assert (awake.samples_s[0], asleep.samples_s[0]) == pytest.approx(
        (wall_s, wall_s + 1), rel=0.01
    )
    assert [(row.waits, len(row.samples_s)) for row in run.timed()] == [(False, 4), (True, 4)] * 2
    assert notes.basis(view_of(run).shown)[1].startswith("The wall clock timed mine,")
    later = [span for span in spans(stretches) if span[0] > spans(stretches)[1][1]]
    assert all(a[1] <= b[0] for a, b in itertools.pairwise(later))


def test_samples_taken_before_a_sleep_was_seen_are_taken_again():
    programs = Programs(World(0))
    session = session_on(programs, quick=True, rounds=6, pattern=re.compile("^heap-(rec|it)"))
    rounds, (steady, late) = session.prepare(), session.run.measurements

    def start_sleeping():
        if len(late.samples_s) == 3:
            programs.sleeps_s["heap-iterative"] = 1

    session.scheduler.on_round = start_sleeping
    session.scheduler.run(rounds.due, 0)
    assert len(steady.samples_s) == len(late.samples_s) == 6 and min(late.samples_s) > 1


def test_a_wait_too_short_to_be_caught_asleep_is_counted():
    programs = Programs(World(0), sleeps_s={"heap-iterative": 1e-9})
    run = quick(programs, pattern="^heap-(rec|it)", rounds=4)
    assert [(row.waits, len(row.samples_s)) for row in run.timed()] == [(False, 4), (True, 4)]


def test_a_wait_in_one_builds_forecast_sets_the_clock_of_all():
    world = World(0)
    builds = Programs(world), Programs(world, sleeps_s={"heap-block": 0.01})
    session = session_on(*builds, quick=True, pattern=re.compile("^heap-(it|bl)"))
    session.prepare()
    assert [row.waits for row in session.run.measurements] == [False, True] * 2


def test_without_proc_a_users_code_goes_by_the_wall_clock(monkeypatch):
    monkeypatch.setattr(facilities, "has_proc", lambda: False)
    programs = Programs(World(0), NANOSECONDS | {"candidate": 5})
    run = quick(programs, pattern="^heap-rec", candidates=("mine",), rounds=1)
    assert [row.waits for row in run.timed()] == [False, True]


SERVER = """
import sys, threading, time
def spin(seconds):
    end = time.thread_time() + seconds
    while time.thread_time() < end: pass
for line in sys.stdin:
    exec(line)
    print('{"benchmarks": [{"real_time": 1, "cpu_time": 1}]}', flush=True)
"""


@needs_proc
@pytest.mark.parametrize(
    ("work", "waits"),
    [
        ("spin(0.05)", False),
        ("spin(0.01); time.sleep(0.5); spin(0.01)", True),
        ("threading.Thread(target=spin, args=(0.3,)).start(); spin(0.3)", True),
    ],
    ids=["computes", "sleeps", "has threads"],
)
def test_a_real_process_is_stopped_between_its_turns_and_caught_if_it_waits(work, waits):
    server = Server([sys.executable, "-c", SERVER])
    with Harness(server) as harness:
        harness.sample("pass")
        call = harness.call(work)
        assert not server.has_reply(0.2) and server.activity().state == "T"
        while not call.run_for(0.004):
            call.pause()
    assert call.waits == waits
