"""Holds a benchmark program still whenever it reports a result, so that two can keep in step."""

import fcntl
import os
import signal
import subprocess
import termios
import time
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO

from permbench.system import facilities, process, usage

WAIT_S = 0.05  # the longest that any one call waits
_LOOK_EVERY_S = 0.0002


def _states(processes: list[int]) -> set[str]:
    return {facilities.activity_of(pid).state for pid in processes}


class HeldProcess(ExitStack):
    """A child process that runs until it has reported something, and then waits to be resumed.

    It reports through the named pipe `channel`. The kernel stops it with SIGSTOP inside each write
    to that pipe. A signal from this process would come a moment later, when the child has already
    started to time its next benchmark.
    """

    def __init__(
        self,
        command: process.Command,
        environment: Mapping[str, str],
        cwd: Path,
        channel: Path,
        log: IO[bytes],
        *,
        on_stdout: bool,
        stops: bool,
    ) -> None:
        """Starts the command. With `on_stdout`, the pipe is its standard output; otherwise it must
        open the pipe itself. If `stops` is false, it runs to its end and gets no signal."""
        super().__init__()
        self._stops, self._members = stops, list[int]()
        self._core: int | None = None
        self.resumptions = 0
        with ExitStack() as stack:
            os.mkfifo(channel)
            stack.callback(channel.unlink)
            self.pipe = os.open(channel, os.O_RDONLY | os.O_NONBLOCK)
            stack.callback(os.close, self.pipe)
            self._group = stack.enter_context(process.new_group())
            # This must come before the child starts, or it could run past its first reports.
            if stops:
                fcntl.fcntl(self.pipe, fcntl.F_SETOWN, -self._group)
                fcntl.fcntl(self.pipe, fcntl.F_SETSIG, signal.SIGSTOP)
                fcntl.fcntl(self.pipe, fcntl.F_SETFL, os.O_NONBLOCK | os.O_ASYNC)
            with (channel if on_stdout else Path(os.devnull)).open("wb") as output:
                self._child = stack.enter_context(
                    process.child(
                        command, stdout=output, stderr=log, environment=environment, cwd=cwd,
                        group=self._group,
                    )
                )  # fmt: skip
            self.push(stack.pop_all())

    def _has_unread(self) -> bool:
        return any(fcntl.ioctl(self.pipe, termios.FIONREAD, bytes(4)))

    @property
    def has_ended(self) -> bool:
        """Whether the child has ended, and all that it wrote has been read."""
        return self._child.poll() is not None and not self._has_unread()

    @property
    def status(self) -> int:
        return self._child.returncode

    def settle(self) -> usage.Usage:
        """Call this after a report. It waits for the stop, and returns what the child and its own
        children have used so far."""
        self._members = self._members or facilities.members_of(self._group)
        for _ in range(int(WAIT_S / _LOOK_EVERY_S) * self._stops):
            if "R" not in _states(self._members):
                break
            time.sleep(_LOOK_EVERY_S)
        return usage.of(self._members)

    def confine(self, core: int | None) -> None:
        """Keeps all the child's threads on the core from now on, or with None lets them use all."""
        if core != self._core:
            facilities.confine(self._members, core)
            self._core = core

    def resume(self) -> None:
        if self._stops:
            self.resumptions += 1
            with suppress(ProcessLookupError):
                os.killpg(self._group, signal.SIGCONT)

    def resume_if_stopped(self) -> None:
        """A stop can arrive late, or with no report, as when a helper closes the pipe."""
        states = _states(self._members or [self._child.pid])
        if "T" in states and not self._has_unread():
            self.resume()

    def read(self) -> bytes:
        """Returns what the child has written. Call it when the pipe is readable."""
        try:
            received = os.read(self.pipe, 1 << 20)
        except BlockingIOError:
            return b""
        if not received:  # the child has closed the pipe, which also stops it
            self.resume()
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(WAIT_S)
        return received
