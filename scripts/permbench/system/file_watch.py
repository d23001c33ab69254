"""Finds out which of some files are opened, by any process."""

import ctypes
import os
import struct
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from permbench.system import facilities

_ONCE_OPENED = 0x20 | 0x80000000  # IN_OPEN and IN_ONESHOT
_EVENT = struct.Struct("iIII")  # an event on a file has no name after this


@contextmanager
def opened_among(paths: Iterable[Path]) -> Iterator[list[Path]]:
    """Yields a list that holds the opened files once the context has ended. Without Linux's
    inotify it stays empty."""
    libc, opened = ctypes.CDLL(None), list[Path]()
    events = libc.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC) if facilities.has_inotify() else -1
    if events < 0:
        yield opened
        return
    try:
        watched = {
            libc.inotify_add_watch(events, os.fsencode(path), ctypes.c_uint32(_ONCE_OPENED)): path
            for path in filter(Path.is_file, paths)
        }
        yield opened
        with suppress(BlockingIOError):
            for watch, mask, *_ in _EVENT.iter_unpack(os.read(events, 1 << 16)):
                opened += [watched[watch]] if mask & _ONCE_OPENED else []
    finally:
        os.close(events)
