"""Lets benchmark programs take turns, by stopping each one whenever it reports a result."""

import fcntl
import os
import signal
import subprocess
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO

from permbench.system import facilities, process

WAIT_S = 0.05  # the longest that one call of `read` waits


class TurnTaker(ExitStack):
    """A child process that runs until it has reported something, and then waits for its next turn.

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
        open the pipe itself. If `stops` is false, it runs to its end without being stopped."""
        super().__init__()
        self._members: list[int] = []
        with ExitStack() as stack:
            channel.unlink(missing_ok=True)
            os.mkfifo(channel)
            self._pipe = os.open(channel, os.O_RDONLY | os.O_NONBLOCK)
            stack.callback(os.close, self._pipe)
            self._group = stack.enter_context(process.new_group())
            # This must come before the child starts, or it could run past its first reports.
            if stops:
                fcntl.fcntl(self._pipe, fcntl.F_SETOWN, -self._group)
                fcntl.fcntl(self._pipe, fcntl.F_SETSIG, signal.SIGSTOP)
                fcntl.fcntl(self._pipe, fcntl.F_SETFL, os.O_NONBLOCK | os.O_ASYNC)
            with (channel if on_stdout else Path(os.devnull)).open("wb") as output:
                self._child = stack.enter_context(
                    process.child(
                        command, stdout=output, stderr=log, environment=environment, cwd=cwd,
                        group=self._group,
                    )
                )  # fmt: skip
            self.push(stack.pop_all())

    @property
    def status(self) -> int | None:
        """The exit status, or None if the child has not ended."""
        return self._child.poll()

    def _resume(self, core: int | None) -> None:
        with facilities.waking_on(core, self._members), suppress(ProcessLookupError):
            os.killpg(self._group, signal.SIGCONT)

    def read(self, core: int | None) -> bytes | None:
        """Resumes the child, on `core` if one is given, and returns what it reports within WAIT_S.
        That may be empty. None means that the child has ended, and that nothing is left to read."""
        has_ended = self.status is not None
        if not process.is_readable(self._pipe, 0):
            self._resume(core)
        received = b""
        if process.is_readable(self._pipe, WAIT_S):
            with suppress(BlockingIOError):
                received = os.read(self._pipe, 1 << 20)
            if not received:  # the child has closed the pipe, which also stops it
                self._resume(None)
                with suppress(subprocess.TimeoutExpired):
                    self._child.wait(WAIT_S)
        if received:
            self._members = self._members or facilities.members_of(self._group)
        return None if has_ended and not received else received
