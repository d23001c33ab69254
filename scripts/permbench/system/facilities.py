"""Features that Linux has and that another Unix, or a sandbox, may lack.

permbench works without any that is missing. Each is tested by trying it, and not inferred from the
system's name. The C code makes the same distinction in the `#ifdef` of bench/harness/stepping.c and
in bench/meson.build.
"""

import ctypes
import fcntl
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

PROC = Path("/proc")
_TRACE_ME = "import ctypes; raise SystemExit(ctypes.CDLL(None).ptrace(0, 0, 0, 0) != 0)"


def usable_cores() -> list[int]:
    try:
        return sorted(os.sched_getaffinity(0))
    except (AttributeError, OSError):
        return list(range(os.cpu_count() or 1))


def can_pin() -> bool:
    try:
        os.sched_setaffinity(0, os.sched_getaffinity(0))
    except (AttributeError, OSError):
        return False
    return True


@contextmanager
def pinned(core: int | None) -> Iterator[None]:
    """Keeps this thread on the core, if it can. A child started inside the context inherits
    that."""
    with ExitStack() as stack:
        if core is not None:
            with suppress(AttributeError, OSError):
                allowed = os.sched_getaffinity(0)
                os.sched_setaffinity(0, {core} & allowed)
                stack.callback(os.sched_setaffinity, 0, allowed)
        yield


def confine(processes: list[int], core: int | None) -> None:
    """Keeps every thread of the processes on the core, if it can. With None, they may use all the
    cores that this thread may."""
    cores = usable_cores() if core is None else [core]
    for pid in processes:
        for thread in (PROC / f"{pid}/task").glob("*"):
            with suppress(AttributeError, OSError):
                os.sched_setaffinity(int(thread.name), cores)


def members_of(group: int) -> list[int]:
    """Returns the ids of a process group's members, except its leader. Without /proc, the list is
    empty."""
    members = []
    for pid in map(int, filter(str.isdigit, os.listdir(PROC) if has_proc() else [])):  # noqa: PTH208
        with suppress(OSError):
            if pid != group and os.getpgid(pid) == group:
                members.append(pid)
    return members


class Activity(NamedTuple):
    """What a process is doing at one moment."""

    state: str = "R"  # the kernel's letter: R runs, S sleeps, and D waits for a disk or a page
    threads: int = 1


def activity_of(pid: int) -> Activity:
    """Without /proc, every process seems to be running on one thread."""
    try:
        fields = (PROC / f"{pid}/stat").read_bytes().rpartition(b")")[2].split()
        return Activity(fields[0].decode(), int(fields[17]))
    except OSError:
        return Activity()


def can_stop_on_write() -> bool:
    """Whether a write to a pipe can send the writer a signal of our choice, and /proc shows it."""
    return hasattr(fcntl, "F_SETSIG") and has_proc()


def has_inotify() -> bool:
    return hasattr(ctypes.CDLL(None), "inotify_init1")


def has_proc() -> bool:
    return (PROC / "cpuinfo").is_file()


def can_step() -> bool:
    """Whether a child can be single-stepped with ptrace, which is how permbench checks that the
    compiler removed no work. That check also reads the child's array through /proc."""
    if sys.platform != "linux" or not has_proc():
        return False
    trial = subprocess.run([sys.executable, "-IS", "-c", _TRACE_ME], capture_output=True)
    return trial.returncode == 0


def _runs_elf() -> bool:
    with Path(sys.executable).open("rb") as program:
        return program.read(4) == b"\x7fELF"


def _has_ldd() -> bool:
    return shutil.which("ldd") is not None


@dataclass(frozen=True)
class Facility:
    name: str
    is_here: Callable[[], bool]
    without: str  # what a run is like without it


ALL = (
    Facility("pinning", can_pin, "any core, no probes"),
    Facility("/proc", has_proc, "fewer facts about the CPU, and your own code by the wall clock"),
    Facility("ptrace", can_step, "no check for removed work"),
    Facility("ELF assembly", _runs_elf, "one code layout"),
    Facility("F_SETSIG", can_stop_on_write, "two programs cannot run side by side"),
    Facility("inotify", has_inotify, "less checking that a --build keeps to its copy"),
    Facility("ldd", _has_ldd, "no fresh copies of a program's libraries"),
)


def done_without() -> str | None:
    """Returns one line that names all the missing facilities, or None if none is missing."""
    lacking = [
        f"{facility.name} ({facility.without})" for facility in ALL if not facility.is_here()
    ]
    return f"doing without {', '.join(lacking)}" if lacking else None
