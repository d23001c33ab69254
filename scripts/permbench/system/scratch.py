"""The temporary folder of one command, which the next command removes if this one is killed."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.system.files import locked

_PREFIX = "permbench-"
# It is made once the folder is locked. A folder with this file and no lock has lost its owner.
_MARK = "locked-while-in-use"
_REMEDY = "TMPDIR names another"


def _remove_abandoned(place: Path) -> None:
    for mark in place.glob(f"{_PREFIX}*/{_MARK}"):
        with suppress(OSError, PermbenchError), locked(mark.parent, wait=False):
            if mark.parent.lstat().st_uid == os.getuid():
                shutil.rmtree(mark.parent)  # it refuses a symbolic link


@contextmanager
def folder() -> Iterator[Path]:
    with ExitStack() as stack:
        try:
            # Python passes over a TMPDIR that is missing or full, and a compiler must do so too.
            place = os.environ["TMPDIR"] = tempfile.gettempdir()
            _remove_abandoned(Path(place))
            made = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix=_PREFIX))).resolve()
            stack.enter_context(locked(made, wait=True))
            (made / _MARK).touch(0o700)
        except OSError as error:
            raise PermbenchError(
                f"cannot make a temporary folder: {error.strerror}; {_REMEDY}"
            ) from None
        if not os.access(made / _MARK, os.X_OK):
            raise PermbenchError(
                f"the temporary folder {place} is mounted noexec, so nothing runs there; {_REMEDY}"
            )
        yield made
