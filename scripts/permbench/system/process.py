"""Child processes that never outlive this one."""

import fcntl
import itertools
import math
import os
import re
import select
import shutil
import signal
import subprocess
import tempfile
import termios
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from permbench.errors import DiskFullError, PermbenchError
from permbench.system import packages
from permbench.system.facilities import pinned

Command = Sequence[str | Path]

# The watchdog is a shell that waits on a pipe from this process. However this process dies, even by
# SIGKILL, the pipe closes, and the watchdog ends the process group $0, grandchildren included. It
# is no member of that group, so that it stays awake when the group is stopped.
_WATCHDOG = (
    "trap '' TERM HUP; read _; "
    "kill -s TERM -- -$0; kill -s CONT -- -$0; sleep 1; kill -s KILL -- -$0"
)

# Variables that would change how a tool behaves, and that children therefore do not inherit. Google
# Benchmark reads every flag from the environment, even `--v` as V. Search paths such as CPATH and
# PKG_CONFIG_PATH only say where things are, and are kept.
_TOOL_VARIABLES = re.compile(
    r"(BENCHMARK|HYPERFINE|OMP|GOMP|KMP|LIBOMP|GSL|MESON|NINJA|PERF|CCC)_.*|V|VALGRIND_OPTS"
    r"|(C|CXX|CPP|LD|MAKE)FLAGS|(CC|CXX|C|CPP)_LD|AR|NINJA|GCC_COMPARE_DEBUG"
    r"|DEPENDENCIES_OUTPUT|SUNPRO_DEPENDENCIES"
)
# These are set inside a git hook, and would direct every git command at the user's repository.
_GIT_PLACES = re.compile(r"GIT_(DIR|COMMON_DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|PREFIX)")
_MOST_OUTPUT = 1 << 28  # bytes


def environment_with(added: Mapping[str, str]) -> dict[str, str]:
    """Returns the environment for a child, with the given variables added. The locale is fixed,
    because permbench parses the tools' numbers and messages."""
    inherited = users_environment()
    kept = {name: value for name, value in inherited.items() if not _TOOL_VARIABLES.fullmatch(name)}
    return {**kept, "LC_ALL": "C.UTF-8", "LANGUAGE": "C", **added}


def users_environment() -> dict[str, str]:
    """Returns the environment to pass to a user's own command, such as their build. It keeps the
    tools' settings, which a child would otherwise not inherit."""
    return {name: value for name, value in os.environ.items() if not _GIT_PLACES.fullmatch(name)}


def require(tool: str, package: str | None = None) -> str:
    """Returns the tool's path, or raises an error that says how to install it. `package` is the
    Debian package, if its name is not the tool's."""
    path = shutil.which(tool)
    if path is None:
        raise packages.missing(tool, package or tool)
    return path


def ending(status: int) -> str:
    """Describes how a process ended, as a verb phrase for a message."""
    if status < 0:
        return f"crashed ({signal.strsignal(-status) or f'signal {-status}'})"
    return f"exited with status {status}"


def _kill_group(group: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, signal.SIGKILL)


def _ask_to_end(process: "subprocess.Popen[bytes]") -> None:
    """Sends SIGTERM, and waits up to a second. Ninja keeps its children in process groups of their
    own, so it needs the chance to end them before it is killed."""
    process.terminate()
    process.send_signal(signal.SIGCONT)
    with suppress(subprocess.TimeoutExpired):
        process.wait(1)


def _waiting_shell(script: str, *arguments: str) -> "subprocess.Popen[bytes]":
    """Starts a script in a process group of its own, with a pipe from this process as its input."""
    return subprocess.Popen(
        ["/bin/sh", "-c", script, *arguments],
        stdin=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        process_group=0,
    )


@contextmanager
def new_group() -> Iterator[int]:
    """Yields the id of a process group for children to join. Its members end with the context, or
    with this process, even if they are stopped. An idle shell leads it, so that the group is
    watched before any child starts."""
    with (
        _waiting_shell("read _") as leader,
        _waiting_shell(_WATCHDOG, str(leader.pid)) as watchdog,
    ):
        try:
            yield leader.pid
        finally:
            _kill_group(leader.pid)
            watchdog.kill()


def _leave_terminal() -> None:
    """A child is in the background, where a prompt on the terminal would stop it for ever. With no
    terminal, the prompt fails at once."""
    with suppress(OSError):  # there is none
        fcntl.ioctl(os.open("/dev/tty", os.O_RDONLY), termios.TIOCNOTTY)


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
    group: int | None = None,
    may_prompt: bool = False,
) -> Iterator["subprocess.Popen[bytes]"]:
    """Starts a command without a shell, pinned to `core` if one is given. Leaving the context ends
    the command. Its descendants end then too, unless it has joined a `group` from `new_group`.
    A command that `may_prompt` gets no terminal, which makes it slower to start."""
    with ExitStack() as stack:
        group = group or stack.enter_context(new_group())
        with pinned(core):
            process = subprocess.Popen(
                command,
                bufsize=0,
                stdin=stdin,
                stdout=stdout,
                stderr=stderr,
                env=environment_with(environment or {}),
                cwd=cwd,
                process_group=group,
                preexec_fn=_leave_terminal if may_prompt else None,
            )
        stack.enter_context(process)
        stack.callback(process.kill)
        stack.callback(_ask_to_end, process)
        yield process


def readable(pipes: Sequence[int | IO[bytes]], limit_s: float) -> list[int]:
    """Waits until a child has written to one of the pipes or closed it, and returns the descriptors
    of all such pipes. There are none if the time runs out first."""
    waiting = select.poll()
    for pipe in pipes:
        waiting.register(pipe, select.POLLIN)
    return [descriptor for descriptor, _ in waiting.poll(limit_s * 1000)]


@dataclass(frozen=True)
class Finished:
    """The exit status and the output of a command that has ended."""

    status: int
    stdout: bytes
    stderr: bytes

    @property
    def text(self) -> str:
        """The standard output, decoded and stripped."""
        return self.stdout.decode(errors="replace").strip()

    @property
    def messages(self) -> str:
        """The standard output and then the standard error, decoded and stripped."""
        return (self.stdout + self.stderr).decode(errors="replace").strip()


def _unless_disk_full(result: Finished) -> Finished:
    if result.status and re.search("No space left on device|Disk quota exceeded", result.messages):
        raise DiskFullError
    return result


def run(
    command: Command,
    *,
    timeout: float | None = None,
    feed: bytes = b"",
    environment: Mapping[str, str] | None = None,
    cwd: Path | None = None,
    core: int | None = None,
) -> Finished:
    """Runs a command to its end, with `feed` as its input. A non-zero status is no error, but a
    command that cannot start, times out or fills the disk raises one."""
    name = Path(command[0]).name
    try:
        with child(
            command, stdin=subprocess.PIPE, environment=environment, cwd=cwd, core=core
        ) as process:
            # Waiting in steps of one second makes a suspension with Ctrl-Z count as one step at
            # most.
            for second in itertools.count():
                with suppress(subprocess.TimeoutExpired):
                    stdout, stderr = process.communicate(None if second else feed, timeout and 1)
                    return _unless_disk_full(Finished(process.returncode, stdout, stderr))
                if timeout and second >= timeout:
                    break
        raise PermbenchError(f"{name} did not end within {timeout:.0f} s")
    except OSError as error:
        raise PermbenchError(f"cannot run {name}: {error.strerror}") from None


def text_of(file: IO[bytes]) -> bytes:
    """Returns all that a child has written to the file so far, without moving the file's offset."""
    return os.pread(file.fileno(), os.fstat(file.fileno()).st_size, 0)


def refuse_flood(file: IO[bytes]) -> None:
    """Raises an error if a child's output file has grown too large, before it fills the disk."""
    if os.fstat(file.fileno()).st_size > _MOST_OUTPUT:
        raise PermbenchError(f"it printed more than {_MOST_OUTPUT >> 20} MiB, and was stopped")


def run_to_files(
    command: Command, environment: Mapping[str, str], cwd: Path, limit_s: float = math.inf
) -> Finished | None:
    """Runs a user's command to its end, or returns None if it runs out of time. Its output goes to
    files, because a daemon that it starts would keep a pipe open for ever."""
    with ExitStack() as stack:
        out, err = (stack.enter_context(tempfile.TemporaryFile()) for _ in range(2))
        try:
            process = stack.enter_context(
                child(
                    command,
                    stdout=out,
                    stderr=err,
                    environment=environment,
                    cwd=cwd,
                    may_prompt=True,
                )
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
    """Returns what a quick command prints, or None if it is missing or fails."""
    try:
        finished = run(command, timeout=30)
    except PermbenchError:
        return None
    return finished.text if finished.status == 0 else None
