"""The folders in which a user's repository is built, and the rule for using a build again.

A repository's folders keep their paths from call to call, since ccache and Bazel go by those.
"""

import itertools
import json
import os
import re
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from permbench.build import cache
from permbench.errors import PermbenchError
from permbench.system import files

_MANIFEST = "manifest.json"
_KEPT_S = 7 * 86400  # a folder that has not been used for this long is removed
# These differ between shells or between CI jobs, and say nothing about how to build.
_INCIDENTAL = re.compile(
    r"_|(OLD)?PWD|SHLVL|TMPDIR|COLUMNS|LINES|WINDOWID|(TERM|TMUX|SSH|XDG_SESSION|DBUS).*"
    r"|(GITHUB|RUNNER|ACTIONS|CI|INPUT|PERMBENCH)_.*"
)


def empty(folder: Path) -> None:
    """Unlike rmtree, a TemporaryDirectory also removes what a build has made read-only."""
    with tempfile.TemporaryDirectory(dir=folder.parent, ignore_cleanup_errors=True) as trash:
        for entry in list(folder.iterdir()):
            entry.rename(Path(trash, entry.name))


def _remove_stale(parent: Path) -> None:
    for folder in parent.glob("*-*"):
        with suppress(OSError, PermbenchError), files.locked(folder, wait=False):
            if folder.stat().st_mtime < time.time() - _KEPT_S:
                empty(folder)
                folder.rmdir()


@contextmanager
def folder_for(root: Path, role: str) -> Iterator[Path]:
    """Yields the repository's first folder for that role which nothing else is using."""
    parent = cache.cache_folder() / "repositories"
    parent.mkdir(0o700, exist_ok=True)  # the sources may be private
    (parent / ".gitignore").write_text("*\n")  # the cache may lie in the repository
    _remove_stale(parent)
    with ExitStack() as stack:
        for number in itertools.count():
            folder = parent / f"{cache.digest(root)}-{role}-{number}"
            folder.mkdir(exist_ok=True)
            with suppress(PermbenchError):
                stack.enter_context(files.locked(folder, wait=False))
                break
        os.utime(folder)
        yield folder


def key_of(commit: str, command: str, environment: Mapping[str, str]) -> str:
    """Sums up how a build is made. Installing or upgrading a tool changes a folder on PATH."""
    relevant = sorted(item for item in environment.items() if not _INCIDENTAL.fullmatch(item[0]))
    return cache.digest(
        (commit, command, relevant, list(map(_stamp, map(Path, os.get_exec_path()))))
    )


def _stamp(path: Path) -> list[int]:
    try:
        facts = path.stat()
    except OSError:
        return []
    return [facts.st_size, facts.st_mtime_ns]


def _stamps(paths: Iterable[Path]) -> dict[str, list[int]]:
    """Returns the size and time of each file, and of all the files under each folder."""
    found = []
    for path in paths:
        below = [Path(folder, name) for folder, _, names in os.walk(path) for name in names]
        found += below if path.is_dir() else [path]
    return {str(file): _stamp(file) for file in found}


def _state_of(paths: list[str]) -> str:
    return cache.digest(sorted(_stamps(map(Path, paths)).items()))


def keep(folder: Path, key: str, outside: Iterable[Path]) -> None:
    """Records a finished build, and the files and folders outside it on which it depends."""
    paths = sorted({str(path) for path in outside if not path.is_relative_to(folder)})
    manifest = {"key": key, "own": _stamps([folder]), "paths": paths, "outside": _state_of(paths)}
    files.write_atomically(folder / _MANIFEST, json.dumps(manifest))


def restore(folder: Path, key: str) -> bool:
    """Returns whether the folder holds this build, with nothing changed in it or around it. If so,
    it removes the files that the programs have written since."""
    try:
        manifest = json.loads((folder / _MANIFEST).read_bytes())
        if (manifest["key"], manifest["outside"]) != (key, _state_of(manifest["paths"])):
            return False
        now, own = _stamps([folder]), manifest["own"]
        if any(now.get(path) != stamp for path, stamp in own.items()):
            return False
        for path in now.keys() - own.keys() - {str(folder / _MANIFEST)}:
            Path(path).unlink()
    except (OSError, ValueError, KeyError, TypeError):
        return False
    return True
