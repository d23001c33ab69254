"""The entry point: turns signals and errors into one line and an exit status."""

import importlib
import io
import logging
import os
import resource
import signal
import sys
import sysconfig
import traceback
from contextlib import suppress
from pathlib import Path
from types import FrameType
from typing import TextIO

from permbench import arguments
from permbench.errors import FAILED, DiskFullError, Interrupted, PermbenchError, tell
from permbench.system import clock, packages

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_OPEN_FILES = 10_000  # each run that takes turns has two pipes, on each timing core


def _interrupt(signal_number: int, _: FrameType | None) -> None:
    for number in _SIGNALS:  # a second Ctrl-C must not cut short the saving of the result
        signal.signal(number, signal.SIG_IGN)
    raise Interrupted(signal_number)


def _add_pip_tools_to_path() -> None:
    """pip puts Meson and Ninja beside this program, in a folder that pipx keeps off the PATH."""
    path = os.get_exec_path()
    if sys.prefix != sys.base_prefix:
        path.insert(0, sysconfig.get_path("scripts"))
    elif Path(sys.argv[0]).name == "permbench":
        path.append(str(Path(sys.argv[0]).absolute().parent))
    os.environ["PATH"] = os.pathsep.join(path)


def _allow_many_open_files() -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(_OPEN_FILES, hard)
    if 0 <= soft < wanted:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def _prepare_process() -> None:
    _add_pip_tools_to_path()
    _allow_many_open_files()
    clock.follow_suspension()
    for number in _SIGNALS:
        # Under nohup, SIGHUP must stay ignored.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _interrupt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # NumPy's worker threads would spin beside the measurement.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # No window is opened, and a misspelt Matplotlib backend would be fatal.
    os.environ.pop("MPLBACKEND", None)
    # Matplotlib warns of a read-only home folder, but copes with it.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)


def _dispatch(words: list[str]) -> int:
    parsed = arguments.parse(words)
    try:
        command = importlib.import_module(f"permbench.commands.{parsed.command}")
        status: int = command.main(parsed)
    except ModuleNotFoundError as error:
        library = (error.name or "").split(".")[0]
        package = f"python3-{library.replace('cattrs', 'cattr')}"
        raise packages.missing(f"the Python library {library}", package) from None
    sys.stdout.flush()
    return status


def execute(words: list[str]) -> int:
    """Runs one command line, reports any error, and returns the exit status."""
    try:
        return _dispatch(words)
    except PermbenchError as error:
        tell(str(error), error.detail)
    except DiskFullError:
        tell("no space is left on a device")
    except Interrupted as interrupt:
        tell("interrupted")
        return 128 + interrupt.signal_number
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            tell(f"{error.filename or 'cannot write the output'}: {error.strerror}")
    except Exception:  # Python's own status, 1, would read as a regression
        tell("internal error", traceback.format_exc())
    return FAILED


def _flush_or_drop(stream: TextIO) -> None:
    """Flushes the stream, or discards its output if that fails. Otherwise Python's own flush at
    exit would fail too, and change the exit status."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def main() -> int:
    sys.stderr = sys.stderr or Path(os.devnull).open("w")  # noqa: SIM115
    if sys.stdout is None:
        tell("the standard output is closed; send it to /dev/null to do without it")
        return FAILED
    _prepare_process()
    try:
        return execute(sys.argv[1:])
    finally:
        for stream in (sys.stdout, sys.stderr):
            _flush_or_drop(stream)
