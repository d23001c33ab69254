"""Child processes that never outlive this one."""

import itertools
import math
import os
import re
import select
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from permbench.errors import DiskFullError, PermbenchError
from permbench.system import packages
from permbench.system.facilities import pinned

Command = Sequence[str | Path]

# Leads the child's process group and waits on a pipe from us. However we die, even by SIGKILL, the
# pipe closes, and it ends the whole group, grandchildren included.
_WATCHDOG = ("/bin/sh", "-c", "trap '' TERM HUP; read _; kill -TERM 0; sleep 1; kill -KILL 0")

# What the tools would read as settings. Google Benchmark takes every flag from the environment,
# `--v` included. Paths such as CPATH and PKG_CONFIG_PATH only say where things are, and pass.
_TOOL_VARIABLES = re.compile(
    r"(BENCHMARK|HYPERFINE|OMP|GOMP|KMP|LIBOMP|GSL|MESON|NINJA|PERF|CCC)_.*|V|VALGRIND_OPTS"
    r"|(C|CXX|CPP|LD|MAKE)FLAGS|(CC|CXX|C|CPP)_LD|AR|NINJA|GCC_COMPARE_DEBUG"
    r"|DEPENDENCIES_OUTPUT|SUNPRO_DEPENDENCIES"
)
# A git hook has these set, and they would turn any git command on the user's own repository.
_GIT_PLACES = re.compile(r"GIT_(DIR|COMMON_DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|PREFIX)")
_MOST_OUTPUT = 1 << 28  # bytes


def environment_with(asked: Mapping[str, str]) -> dict[str, str]:
    """A child's environment. Tools' numbers and messages are parsed, so it has no user's locale."""
    inherited = users_environment()
    kept = {name: value for name, value in inherited.items() if not _TOOL_VARIABLES.fullmatch(name)}
    return {**kept, "LC_ALL": "C.UTF-8", "LANGUAGE": "C", **asked}


def users_environment() -> dict[str, str]:
    """To ask for, where the command is the user's own."""
    return {name: value for name, value in os.environ.items() if not _GIT_PLACES.fullmatch(name)}


def require(tool: str, package: str | None = None) -> str:
    path = shutil.which(tool)
    if path is None:
        raise packages.missing(tool, package or tool)
    return path


def ending(status: int) -> str:
    """How a process ended, as a verb phrase."""
    if status < 0:
        return f"crashed ({signal.strsignal(-status) or f'signal {-status}'})"
    return f"exited with status {status}"


def _kill_group(group: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, signal.SIGKILL)


def _ask_to_end(process: "subprocess.Popen[bytes]") -> None:
    """Ninja keeps its children in groups of their own, and needs the chance to end them."""
    process.terminate()
    process.send_signal(signal.SIGCONT)
    with suppress(subprocess.TimeoutExpired):
        process.wait(1)


@contextmanager
def child(
    command: Command,
    *,
    stdin: int = subprocess.DEVNULL,
    stdout: int | IO[bytes] = subprocess.PIPE,
    stderr: int | IO[bytes] = subprocess.PIPE,
    environment: Mapping[str, str] | None = None,
    cwd: Path | None = None,
    core: int | None = None,
) -> Iterator["subprocess.Popen[bytes]"]:
    """Starts a command with no shell, pinned to `core` if given, and ends all of it on exit."""
    with ExitStack() as stack:
        watchdog = stack.enter_context(
            subprocess.Popen(_WATCHDOG, stdin=subprocess.PIPE, process_group=0)
        )
        stack.callback(_kill_group, watchdog.pid)
        with pinned(core):
            process = subprocess.Popen(
                command,
                bufsize=0,
                stdin=stdin,
                stdout=stdout,
                stderr=stderr,
                env=environment_with(environment or {}),
                cwd=cwd,
                process_group=watchdog.pid,
            )
        stack.enter_context(process)
        stack.callback(_kill_group, watchdog.pid)
        stack.callback(_ask_to_end, process)
        yield process


def has_output_within(process: "subprocess.Popen[bytes]", limit_s: float) -> bool:
    """Also true once the child has closed its output."""
    waiting = select.poll()
    waiting.register(process.stdout or -1, select.POLLIN)
    return bool(waiting.poll(limit_s * 1000))


@dataclass(frozen=True)
class Finished:
    status: int
    stdout: bytes
    stderr: bytes

    @property
    def text(self) -> str:
        return self.stdout.decode(errors="replace").strip()

    @property
    def messages(self) -> str:
        return (self.stdout + self.stderr).decode(errors="replace").strip()


def _unless_disk_full(done: Finished) -> Finished:
    if done.status and re.search("No space left on device|Disk quota exceeded", done.messages):
        raise DiskFullError
    return done


def run(
    command: Command,
    *,
    timeout: float | None = None,
    feed: bytes = b"",
    environment: Mapping[str, str] | None = None,
    cwd: Path | None = None,
    core: int | None = None,
) -> Finished:
    name = Path(command[0]).name
    try:
        with child(
            command, stdin=subprocess.PIPE, environment=environment, cwd=cwd, core=core
        ) as process:
            for second in itertools.count():  # a second in which we were suspended counts as one
                with suppress(subprocess.TimeoutExpired):
                    stdout, stderr = process.communicate(None if second else feed, timeout and 1)
                    return _unless_disk_full(Finished(process.returncode, stdout, stderr))
                if timeout and second >= timeout:
                    break
        raise PermbenchError(f"{name} did not end within {timeout:.0f} s")
    except OSError as error:
        raise PermbenchError(f"cannot run {name}: {error.strerror}") from None


def text_of(file: IO[bytes]) -> bytes:
    """All that a child has written to the file so far."""
    return os.pread(file.fileno(), os.fstat(file.fileno()).st_size, 0)


def refuse_flood(file: IO[bytes]) -> None:
    if os.fstat(file.fileno()).st_size > _MOST_OUTPUT:
        raise PermbenchError(f"it printed more than {_MOST_OUTPUT >> 20} MiB, and was stopped")


def run_to_files(
    command: Command, environment: Mapping[str, str], cwd: Path, limit_s: float = math.inf
) -> Finished | None:
    """Its output goes to files, so a daemon that it starts holds no pipe open. None if it ran out
    of time."""
    with ExitStack() as stack:
        out, err = (stack.enter_context(tempfile.TemporaryFile()) for _ in range(2))
        try:
            process = stack.enter_context(
                child(command, stdout=out, stderr=err, environment=environment, cwd=cwd)
            )
        except OSError as error:
            raise PermbenchError(f"it cannot start: {error.strerror}") from None
        for _ in itertools.takewhile(lambda second: second < limit_s, itertools.count()):
            with suppress(subprocess.TimeoutExpired):
                return _unless_disk_full(Finished(process.wait(1), text_of(out), text_of(err)))
            refuse_flood(out)
            refuse_flood(err)
        return None


def output_of(*command: str | Path) -> str | None:
    """What a quick command prints, or None if it is missing or fails."""
    try:
        finished = run(command, timeout=30)
    except PermbenchError:
        return None
    return finished.text if finished.status == 0 else None
