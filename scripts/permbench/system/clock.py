"""The clock that budgets go by. It stands still between Ctrl-Z and `fg`."""

import os
import signal
import time

_suspended_s = 0.0


def now() -> float:
    return time.monotonic() - _suspended_s


def _suspend(*_: object) -> None:
    global _suspended_s
    began = time.monotonic()
    signal.signal(signal.SIGTSTP, signal.SIG_DFL)
    os.kill(os.getpid(), signal.SIGTSTP)
    signal.signal(signal.SIGTSTP, _suspend)
    _suspended_s += time.monotonic() - began


def follow_suspension() -> None:
    if signal.getsignal(signal.SIGTSTP) == signal.SIG_DFL:
        signal.signal(signal.SIGTSTP, _suspend)
