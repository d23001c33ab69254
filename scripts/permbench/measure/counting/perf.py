"""Counts events with the CPU's own counters, through `perf stat`."""

import functools
import json
import re

from permbench.errors import PermbenchError
from permbench.measure.counting.profile import Profile, profile_of
from permbench.measure.harness import WARM_UP, sample_of, time_request
from permbench.measure.job import Job
from permbench.measure.server import time_limit
from permbench.system import machine, process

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


def _stat(
    events: str, command: process.Command, feed: str = "", expected_s: float = 0
) -> process.Finished:
    return process.run(
        ["perf", "stat", "-x", ",", "-e", events, "--", *command],
        feed=feed.encode(),
        timeout=time_limit(1 + expected_s),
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
    """Counts a whole run of the job. perf counts the whole process, so the counts of one that only
    warms up are subtracted as the cost of starting it."""

    def count(request: str) -> dict[str, float]:
        command = job.launcher.command(0, job.extras)
        finished = _stat(_events(), command, request + "\n", job.expected_s)
        if finished.status != 0 or not finished.text:
            raise PermbenchError(f"perf {process.ending(finished.status)}", finished.messages)
        sample_of(json.loads(finished.text))  # raises the run's own error
        return parse(finished.stderr.decode(errors="replace"))

    totals, start_up = count(time_request(job.asked, 1)), count(WARM_UP)
    own = {name: max(total - start_up.get(name, 0), 0) for name, total in totals.items()}
    return profile_of(job, "counters", own)
