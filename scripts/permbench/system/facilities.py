"""What Linux offers and another Unix, or a sandbox, may not. What is lacking is done without.

Each facility is tried, not inferred from the system's name. In C, the same seam is the `#ifdef`
of bench/harness/stepping.c and the trial in bench/layouts/can_place.sh.
"""

import fcntl
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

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
def _confined(cores_by_process: dict[int, set[int]]) -> Iterator[None]:
    """Keeps each process to those cores, if it may use any of them and the system allows."""
    before = {}
    for each, cores in cores_by_process.items():
        with suppress(AttributeError, OSError):
            allowed = os.sched_getaffinity(each)
            os.sched_setaffinity(each, cores & allowed)
            before[each] = allowed
    try:
        yield
    finally:
        for each, allowed in before.items():
            with suppress(OSError):
                os.sched_setaffinity(each, allowed)


def pinned(core: int | None) -> AbstractContextManager[None]:
    """Keeps this process on the core, if it can. A child started in here inherits that."""
    return _confined({0: {core}} if core is not None else {})


def away_from(core: int | None) -> AbstractContextManager[None]:
    """Keeps this process off the core, if it has another."""
    return _confined({0: set(usable_cores()) - {core}} if core is not None else {})


def waking_on(core: int | None, processes: list[int]) -> AbstractContextManager[None]:
    """Stopped processes that go on in here do so on the core. They tend to stay there afterwards,
    though they, and any threads that they start, have all their cores again."""
    return _confined({each: {core} for each in processes} if core is not None else {})


def members_of(group: int) -> list[int]:
    """The processes of a group, but for its leader. Without /proc, none are known."""
    found = []
    for number in map(int, filter(str.isdigit, os.listdir(PROC) if _has_proc() else [])):  # noqa: PTH208
        with suppress(OSError):
            found += [number] if os.getpgid(number) == group != number else []
    return found


def can_stop_on_write() -> bool:
    """Whether a write to a pipe can send the writer a signal of our choice."""
    return hasattr(fcntl, "F_SETSIG")


def _has_proc() -> bool:
    return (PROC / "cpuinfo").is_file()


def _can_step() -> bool:
    """The stepped child's array is read through /proc."""
    if sys.platform != "linux" or not _has_proc():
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
    Facility("/proc", _has_proc, "fewer facts about the CPU"),
    Facility("ptrace", _can_step, "no check for removed work"),
    Facility("ELF assembly", _runs_elf, "one code layout"),
    Facility("F_SETSIG", can_stop_on_write, "two programs cannot take turns"),
    Facility("ldd", _has_ldd, "no fresh copies of a program's libraries"),
)


def done_without() -> str | None:
    """One line that names all that is lacking."""
    lacking = [f"{each.name} ({each.without})" for each in ALL if not each.is_here()]
    return f"doing without {', '.join(lacking)}" if lacking else None
