"""Gives each command a temporary folder. If the command is killed, the next one removes it."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.system.files import locked

_PREFIX = "permbench-"
# This file is created once the folder is locked. So a folder that has the file but no lock was left
# by a process that died.
_MARK = "locked-while-in-use"
_REMEDY = "TMPDIR names another"


def _remove_abandoned(parent: Path) -> None:
    for mark in parent.glob(f"{_PREFIX}*/{_MARK}"):
        with suppress(OSError, PermbenchError), locked(mark.parent, wait=False):
            if mark.parent.lstat().st_uid == os.getuid():
                shutil.rmtree(mark.parent)  # rmtree refuses to follow a symbolic link


@contextmanager
def folder() -> Iterator[Path]:
    """Yields a new temporary folder in which programs can run, and removes it afterwards."""
    with ExitStack() as stack:
        try:
            # Python falls back to another folder if TMPDIR is missing or full. Exporting its choice
            # makes the compilers use that folder too.
            parent = os.environ["TMPDIR"] = tempfile.gettempdir()
            _remove_abandoned(Path(parent))
            path = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix=_PREFIX))).resolve()
            stack.enter_context(locked(path, wait=True))
            (path / _MARK).touch(0o700)
        except OSError as error:
            raise PermbenchError(
                f"cannot make a temporary folder: {error.strerror}; {_REMEDY}"
            ) from None
        if not os.access(path / _MARK, os.X_OK):
            raise PermbenchError(
                f"the temporary folder {parent} is mounted noexec, so nothing runs there; {_REMEDY}"
            )
        yield path
