"""Reads from /proc how processes have spent their time, and how busy the cores have been."""

import os
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from permbench.system import facilities

_SLEEPS = re.compile(rb"^voluntary_ctxt_switches:\s*(\d+)", re.MULTILINE)
_PROCESS_CLOCK = 2  # the kind of clock that clock_getcpuclockid() encodes with a process id


class Spent(NamedTuple):
    """The time of one process. All but the first figure are those of its main thread."""

    all_threads_s: float = 0
    running_s: float = 0
    queued_s: float = 0  # it was ready to run, but another process had the core
    sleeps: float = 0  # how often it gave up the core, which includes being stopped


Usage = dict[int, Spent]  # by process id


def of(processes: Iterable[int]) -> Usage:
    """Leaves out any process that the system cannot tell about."""
    found = {}
    for pid in processes:
        with suppress(OSError, IndexError):
            all_threads_s = time.clock_gettime(~pid << 3 | _PROCESS_CLOCK)
            times_ns = (facilities.PROC / f"{pid}/schedstat").read_bytes().split()
            sleeps = _SLEEPS.findall((facilities.PROC / f"{pid}/status").read_bytes())
            running_s, queued_s = (int(times_ns[index]) / 1e9 for index in (0, 1))
            found[pid] = Spent(all_threads_s, running_s, queued_s, int(sleeps[0]))
    return found


def between(before: Usage, after: Usage) -> Spent | None:
    """Returns what the busiest process spent between two readings, with the time of all the others
    counted as that of its threads. None means that this is not known."""
    if not after or before.keys() - after.keys():
        return None
    spent = [
        Spent(*(late - early for early, late in zip(before.get(pid, Spent()), now, strict=True)))
        for pid, now in after.items()
    ]
    busiest = max(spent, key=lambda one: one.running_s)
    return busiest._replace(all_threads_s=sum(one.all_threads_s for one in spent))


def _others_s() -> float:
    """Returns how long the usable cores have worked for anyone but this process and its finished
    children. That includes the time for which a virtual machine's host took them away."""
    names, ticks = {f"cpu{core}" for core in facilities.usable_cores()}, 0
    for name, *counts in map(str.split, (facilities.PROC / "stat").read_text().splitlines()):
        if name in names:
            ticks += sum(map(int, counts[:3] + counts[5:8]))  # all but idle and waiting for a disk
    return ticks / os.sysconf("SC_CLK_TCK") - sum(os.times()[:4])


class LoadMeter:
    """Measures the share of the cores' time that other programs take from now on."""

    def __init__(self) -> None:
        self._began = (time.monotonic(), _others_s()) if facilities.has_proc() else None

    def share(self) -> float | None:
        """Returns None on a system that does not tell."""
        if not self._began:
            return None
        began, others_s = self._began
        offered_s = (time.monotonic() - began) * len(facilities.usable_cores())
        return min(max((_others_s() - others_s) / offered_s, 0), 1)
