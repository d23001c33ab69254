"""A child process that runs until it has reported something, and then waits for its next turn."""

import fcntl
import os
import select
import signal
import subprocess
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO

from permbench.system import facilities, process

WAIT_S = 0.05  # the longest that one call of `read` waits


class TurnTaker(ExitStack):
    """It reports through the named pipe `channel`, which it opens itself or has as its standard
    output. The kernel stops it inside each write to that pipe. A signal from us would come a moment
    later, when it has already started its clock again."""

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
        """Without `stops`, it runs through."""
        super().__init__()
        with ExitStack() as stack:
            channel.unlink(missing_ok=True)
            os.mkfifo(channel)
            self._pipe = os.open(channel, os.O_RDONLY | os.O_NONBLOCK)
            stack.callback(os.close, self._pipe)
            with (channel if on_stdout else Path(os.devnull)).open("wb") as output:
                self._child = stack.enter_context(
                    process.child(
                        command, stdout=output, stderr=log, environment=environment, cwd=cwd
                    )
                )
            self._group = os.getpgid(self._child.pid)
            self._members: list[int] = []
            if stops:
                fcntl.fcntl(self._pipe, fcntl.F_SETOWN, -self._group)
                fcntl.fcntl(self._pipe, fcntl.F_SETSIG, signal.SIGSTOP)
                fcntl.fcntl(self._pipe, fcntl.F_SETFL, os.O_NONBLOCK | os.O_ASYNC)
            self.push(stack.pop_all())

    @property
    def status(self) -> int | None:
        return self._child.poll()

    def _has_news(self, wait_s: float) -> bool:
        waiting = select.poll()
        waiting.register(self._pipe, select.POLLIN)
        return bool(waiting.poll(1000 * wait_s))

    def _resume(self, core: int | None) -> None:
        with facilities.waking_on(core, self._members), suppress(ProcessLookupError):
            os.killpg(self._group, signal.SIGCONT)

    def read(self, core: int | None) -> bytes | None:
        """Lets it go on, on `core` if given, and returns what it reports within WAIT_S. That may be
        nothing. None says that it has ended."""
        has_ended = self.status is not None
        if not self._has_news(0):
            self._resume(core)
        received = b""
        if self._has_news(WAIT_S):
            with suppress(BlockingIOError):
                received = os.read(self._pipe, 1 << 20)
            if not received:  # it has closed the pipe, which also stops it
                self._resume(None)
                with suppress(subprocess.TimeoutExpired):
                    self._child.wait(WAIT_S)
        if received:
            self._members = self._members or facilities.members_of(self._group)
            with suppress(ProcessLookupError):
                os.kill(self._group, signal.SIGCONT)  # its watchdog must go on watching
        return None if has_ended and not received else received
