"""Finds out which of some files are opened, by any process."""

import ctypes
import os
import struct
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.system import facilities

_ONCE_OPENED = 0x20 | 0x80000000  # IN_OPEN and IN_ONESHOT
_EVENT = struct.Struct("iIII")  # an event on a file has no name after this


def _checked(result: int) -> int:
    if result < 0:
        raise PermbenchError(
            f"cannot watch which files are opened: {os.strerror(ctypes.get_errno())}; raise the "
            "limits in /proc/sys/fs/inotify"
        )
    return result


@contextmanager
def opened_among(paths: Iterable[Path]) -> Iterator[list[Path]]:
    """Yields a list that holds the opened files once the context has ended. Without Linux's
    inotify it stays empty."""
    libc, opened = ctypes.CDLL(None, use_errno=True), list[Path]()
    if not facilities.has_inotify():
        yield opened
        return
    events, once = (
        _checked(libc.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC)),
        ctypes.c_uint32(_ONCE_OPENED),
    )
    try:
        watched = {
            _checked(libc.inotify_add_watch(events, bytes(path), once)): path
            for path in paths
            if path.is_file() and os.access(path, os.R_OK)
        }
        yield opened
        with suppress(BlockingIOError):
            for watch, mask, *_ in _EVENT.iter_unpack(os.read(events, 1 << 16)):
                opened += [watched[watch]] if mask & _ONCE_OPENED else []
    finally:
        os.close(events)
