"""Counts events with the CPU's own counters, through `perf stat`."""

import functools
import json
import re
from dataclasses import replace

from permbench.errors import PermbenchError
from permbench.measure.counting import stretch
from permbench.measure.counting.stretch import Profile
from permbench.measure.harness import Sample, sample_of, time_request
from permbench.measure.job import Job
from permbench.measure.server import time_limit
from permbench.system import machine, process

_SLICE_S = 0.3
_COMMON = {
    "instructions": "instructions",
    "branches": "branches",
    "branch-misses": "mispredictions",
}
# These pairs of events count loads and stores, and the first pair in which both work is used. AMD
# and most ARM cores have no L1-dcache-stores, and there L1-dcache-loads counts both kinds.
_MEMORY = (
    ("L1-dcache-loads", "L1-dcache-stores"),
    ("ls_dispatch.ld_dispatch", "ls_dispatch.store_dispatch"),
)
_EVENTS = _COMMON | {
    event: kind for pair in _MEMORY for event, kind in zip(pair, ("loads", "stores"), strict=True)
}


def parse(report: str) -> dict[str, float]:
    """Returns the totals in perf's report, whose lines are "VALUE,UNIT,EVENT,...".

    A hybrid CPU has a line for each kind of core, such as cpu_core/EVENT/. An event that was not
    counted has text in place of its value.
    """
    totals: dict[str, float] = {}
    for value, event in re.findall(r"^([\d.]+),[^,]*,(?:\w+/)?([\w.-]+)", report, re.MULTILINE):
        if event in _EVENTS:
            totals[_EVENTS[event]] = totals.get(_EVENTS[event], 0) + float(value)
    return totals


def _stat(events: str, command: process.Command, feed: str = "") -> process.Finished:
    return process.run(
        ["perf", "stat", "-x", ",", "-e", events, "--", *command],
        feed=feed.encode(),
        timeout=time_limit(1),
        core=machine.timing_cores()[0],
    )


def _counts(event: str) -> bool:
    """Whether perf can count the event on this machine."""
    try:
        return any(parse(_stat(event, ["true"]).messages).values())
    except PermbenchError:
        return False


@functools.cache
def works() -> bool:
    return _counts("instructions")


@functools.cache
def _events() -> str:
    """Returns the list of events that work here. Some versions of perf refuse a whole list if the
    CPU lacks one of its events."""
    common = [event for event in _COMMON if _counts(f"{event}:u")]
    memory = next((pair for pair in _MEMORY if all(_counts(f"{event}:u") for event in pair)), ())
    return ",".join(f"{event}:u" for event in (*common, *memory))


def profile(job: Job) -> Profile:
    """Counts the start of the job's call. perf counts the whole process, so the counts of a run at
    n = 2 are subtracted as the cost of starting it."""

    def run(request: str) -> tuple[Sample, dict[str, float]]:
        finished = _stat(_events(), job.programs.command(0, job.load), request + "\n")
        if finished.status != 0 or not finished.text:
            raise PermbenchError(f"perf {process.ending(finished.status)}", finished.messages)
        return sample_of(json.loads(finished.text)), parse(finished.stderr.decode(errors="replace"))

    done, totals = stretch.count_start(job, _SLICE_S, 1, run)
    _, start_up = run(time_request(replace(job.asked, n=2), 1))
    own = {name: max(total - start_up.get(name, 0), 0) for name, total in totals.items()}
    return stretch.profile_of(job, "counters", done, own)
