"""What Linux offers and another Unix, or a sandbox, may not. What is lacking is done without.

Each facility is tried, not inferred from the system's name. In C, the same seam is the `#ifdef`
of bench/harness/stepping.c and the trial in bench/layouts/can_place.sh.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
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
def pinned(core: int | None) -> Iterator[None]:
    """Keeps this process on the core, if it can. A child started in here inherits that."""
    if core is None or not can_pin():
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {core})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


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
    Facility("ldd", _has_ldd, "no fresh copies of a program's libraries"),
)


def done_without() -> str | None:
    """One line that names all that is lacking."""
    lacking = [f"{each.name} ({each.without})" for each in ALL if not each.is_here()]
    return f"doing without {', '.join(lacking)}" if lacking else None
