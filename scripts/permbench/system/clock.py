"""The clock for time budgets. It stands still while the program is suspended with Ctrl-Z."""

import os
import signal
import time

_suspended_s = 0.0


def now() -> float:
    return time.monotonic() - _suspended_s


def _suspend(*_: object) -> None:
    """Handles SIGTSTP: stops the process as usual, and records for how long it was stopped."""
    global _suspended_s
    began = time.monotonic()
    signal.signal(signal.SIGTSTP, signal.SIG_DFL)
    os.kill(os.getpid(), signal.SIGTSTP)
    signal.signal(signal.SIGTSTP, _suspend)
    _suspended_s += time.monotonic() - began


def follow_suspension() -> None:
    """Makes `now` leave out suspended time, unless SIGTSTP is ignored or handled already."""
    if signal.getsignal(signal.SIGTSTP) == signal.SIG_DFL:
        signal.signal(signal.SIGTSTP, _suspend)
