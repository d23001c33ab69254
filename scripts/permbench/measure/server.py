"""Talks to a child process that answers each line of input with a line of JSON. Both `perm-bench
--serve` and perm-probe do so."""

import itertools
import json
import os
import signal
import subprocess
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any

from permbench.errors import PermbenchError
from permbench.system import facilities, process

_SLOWDOWN_ALLOWED = 20  # a request may take this many times its expected time
_LONGEST_WAIT_S = 2e6  # about the most that the system's timeouts can hold
_WATCH_EVERY_S = 0.05
_READ_INPUT_STATUS = 86  # as in bench/harness/serve.c

Watch = Callable[[], None] | None


def _patience_s() -> float:
    """Returns the time that every request is allowed. The default is ample, since verification and
    pilot runs take well under a second, even at -O0."""
    text = os.environ.get("PERMBENCH_PATIENCE") or "15"
    with suppress(ValueError):
        if float(text) > 0:
            return min(float(text), _LONGEST_WAIT_S)
    raise PermbenchError(f"PERMBENCH_PATIENCE must be a number of seconds above 0, not '{text}'")


PATIENCE_S = _patience_s()


def time_limit(expected_s: float) -> float:
    """Returns the seconds after which a benchmark counts as hung."""
    return min(PATIENCE_S + _SLOWDOWN_ALLOWED * expected_s, _LONGEST_WAIT_S)


def hung(limit_s: float) -> PermbenchError:
    return PermbenchError(f"it did not end within {limit_s:.0f} s, and was stopped")


class Server:
    """A child process that starts at the first request, and starts again after a crash or a
    hang."""

    def __init__(
        self, command: process.Command, core: int | None = None, group: int | None = None
    ) -> None:
        """`core` and `group` are as for `process.child`."""
        self._command, self._core, self._group = command, core, group
        self._stack = ExitStack()
        self._process: subprocess.Popen[bytes] | None = None

    def close(self) -> None:
        self._process = None
        self._stack.close()

    def _running(self) -> "subprocess.Popen[bytes]":
        if self._process is None:
            self._process = self._stack.enter_context(
                process.child(
                    self._command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL,
                    core=self._core, group=self._group,
                )
            )  # fmt: skip
        return self._process

    def send(self, request: str) -> None:
        requests = self._running().stdin
        assert requests
        with suppress(BrokenPipeError):
            requests.write(request.encode() + b"\n")

    def pause(self) -> None:
        self._running().send_signal(signal.SIGSTOP)

    def resume(self) -> bool:
        """Returns whether the process had stopped. After a short pause it may not have."""
        running = self._running()
        running.send_signal(signal.SIGCONT)
        if running.returncode is not None:
            return False
        changed, status = os.waitpid(running.pid, os.WCONTINUED | os.WNOHANG)
        if changed and not os.WIFCONTINUED(status):  # it has just ended, and Popen cannot know
            running.returncode = os.waitstatus_to_exitcode(status)
        return os.WIFCONTINUED(status)

    def has_reply(self, limit_s: float) -> bool:
        """Waits up to `limit_s` for the process to reply or to end, and returns whether it did."""
        replies = self._running().stdout
        assert replies
        return bool(process.readable([replies], limit_s))

    def activity(self) -> facilities.Activity:
        return facilities.activity_of(self._running().pid)

    def _read_line(self, limit_s: float, watch: Watch) -> bytes:
        running, line = self._running(), b""
        waits = itertools.count(1)
        assert running.stdout
        while not line.endswith(b"\n"):
            while not self.has_reply(_WATCH_EVERY_S):
                if next(waits) * _WATCH_EVERY_S >= limit_s:
                    raise hung(limit_s)
                if watch:
                    watch()
            received = running.stdout.read(1 << 16)
            if not received:
                with suppress(subprocess.TimeoutExpired):
                    running.wait(PATIENCE_S)
                if running.returncode == _READ_INPUT_STATUS:
                    raise PermbenchError(
                        "it reads standard input, which permbench cannot give to each of its runs; "
                        "let it open a file by name"
                    )
                ending = process.ending(running.returncode or 0)
                raise PermbenchError(f"it {ending} before it ended")
            line += received
        return line

    def receive(self, limit_s: float, watch: Watch = None) -> Any:
        """Returns the next reply, and calls `watch` regularly while it waits. Any error ends the
        process."""
        try:
            return json.loads(self._read_line(limit_s, watch).decode(errors="replace"))
        except ValueError:
            self.close()
            raise PermbenchError("it garbled the harness's reply") from None
        except PermbenchError:
            self.close()
            raise
