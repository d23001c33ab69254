"""Exit statuses, the exceptions that end a command early, and messages on standard error."""

import sys
from contextlib import suppress

from permbench.text import inert, one_line

DONE = 0
REGRESSION = 1
FAILED = 2
INCONCLUSIVE = 3


class PermbenchError(Exception):
    """Bad input or a failure. The message names the cause; `detail` is a tool's own output."""

    def __init__(self, message: str, detail: str = "") -> None:
        super().__init__(message)
        self.detail = detail


class UnfitBuildError(PermbenchError):
    """A build would not give what it is asked to. Unlike a broken commit, that ends a command."""


class DiskFullError(Exception):
    """A tool ran out of disk space. This is not a PermbenchError, because callers catch those to
    mark one build or benchmark as failed and go on, and a full disk is the fault of neither."""


class Interrupted(BaseException):
    """A signal asked the program to end."""

    def __init__(self, signal_number: int) -> None:
        super().__init__(signal_number)
        self.signal_number = signal_number


def tell(message: str, detail: str = "") -> None:
    """Prints progress, a warning or an error to standard error: one line, and then any detail,
    indented."""
    lines = [
        f"permbench: {one_line(message)}",
        *(f"    {one_line(line)}" for line in detail.splitlines()),
    ]
    with suppress(OSError):  # the result matters more than a message that cannot be written
        # One write, so that the messages of two threads do not mix.
        print("".join(f"{inert(line)}\n" for line in lines), end="", file=sys.stderr, flush=True)
