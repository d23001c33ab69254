"""Where builds are kept between runs."""

import hashlib
import os
from pathlib import Path

from permbench.errors import PermbenchError


def place() -> Path:
    """Returns the path of the cache, without creating it."""
    if chosen := os.environ.get("PERMBENCH_CACHE"):
        return Path(chosen).absolute()
    usual = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(usual, "permbench").absolute()


def digest(facts: object) -> str:
    """Returns a short name that changes whenever the facts do."""
    return hashlib.sha256(repr(facts).encode(errors="replace")).hexdigest()[:16]


def unusable(error: OSError) -> PermbenchError:
    """Returns the error to raise when the cache cannot be written."""
    cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
    return PermbenchError(
        f"cannot build in {place()}: {cause}; PERMBENCH_CACHE names another folder"
    )


def cache_folder() -> Path:
    """Creates the cache if need be, checks that it can be written, and returns its path."""
    try:
        place().mkdir(parents=True, exist_ok=True)
        (place() / "last-used").touch()
    except OSError as error:
        raise unusable(error) from None
    return place()
