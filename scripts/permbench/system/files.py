"""Reads files with a size limit, writes them atomically, and creates and locks folders."""

import fcntl
import itertools
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from permbench.errors import PermbenchError


def read_limited(path: Path, max_bytes: int) -> bytes:
    """Reads a file that the user named. The limit also guards against an endless one."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise PermbenchError(f"{path}: {error.strerror}") from None
    if len(data) > max_bytes:
        raise PermbenchError(f"{path}: the file is larger than the limit of {max_bytes >> 20} MiB")
    return data


def write_atomically(path: Path, content: str | bytes) -> None:
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with temporary.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        raise PermbenchError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def put_fresh_copy(source: Path, target: Path, spare: Path) -> None:
    """Replaces the target with a new copy of the source, which may be the target itself. The copy
    is made at the path `spare`.

    Equal programs can run a sixth apart for as long as they keep their pages of memory. A new copy
    gets new pages, so that the difference averages out over the rounds.
    """
    Path(shutil.copy(source, spare)).replace(target)


def _new_folder(prefix: str) -> Path:
    stem = prefix + datetime.now(UTC).strftime("%Y%m%d-%H%M%S")
    Path("results").mkdir(exist_ok=True)
    for attempt in itertools.count(1):
        folder = Path("results", stem if attempt == 1 else f"{stem}-{attempt}")
        with suppress(FileExistsError):
            folder.mkdir()
            break
    return folder


def output_folder(chosen: Path | None, prefix: str = "") -> Path:
    """Creates the chosen folder, or else a new one under results/ that is named by the prefix and
    the time. It tries a write at once, so that a long run does not fail at its end."""
    try:
        folder = chosen or _new_folder(prefix)
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / f".probe.{os.getpid()}.tmp"
        try:
            probe.write_bytes(b"probe")
        finally:
            probe.unlink(missing_ok=True)
    except OSError as error:
        cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise PermbenchError(f"cannot write to {chosen or 'results'}: {cause}") from None
    return folder


@contextmanager
def locked(folder: Path, *, wait: bool) -> Iterator[None]:
    """Locks the folder against other permbench processes. The lock ends when its holder dies.
    Without `wait`, a folder that is already locked is an error."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            raise PermbenchError(f"another run is writing to {folder}") from None
        yield
    finally:
        os.close(descriptor)
