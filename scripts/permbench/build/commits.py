"""The commit of the code that a run times."""

from collections.abc import Callable, Sequence
from pathlib import Path

from permbench.build import git, sources
from permbench.errors import PermbenchError, tell
from permbench.results.model import Commit


def _head(
    folder: Path, *changes: Sequence[str], is_versioned: Callable[[Path], bool] = git.may_hold
) -> Commit | None:
    """Each of `changes` is a set of arguments for `git status`."""
    try:
        if not is_versioned(folder):
            return None
        commit, date = git.ask(
            folder, "log", "-1", "--no-show-signature", "--format=%H %cI"
        ).split()
        is_dirty = any(git.ask(folder, "status", "--porcelain", *each) for each in changes)
        return Commit(commit, date, is_dirty)
    except PermbenchError as error:
        tell(f"warning: the result will name no commit: {error}", error.detail)
        return None


def of_generators() -> Commit | None:
    return _head(sources.own_root(), ["--", *sources.BUILD_INPUTS], is_versioned=sources.is_tracked)


def of_tree(folder: Path) -> Commit | None:
    """An untracked file, such as a result, makes no tree dirty."""
    return _head(folder, ["--untracked-files=no"])


def of_files(files: list[Path]) -> Commit | None:
    """They must have one in common. A file that git does not track is a change."""
    found = [
        _head(path.parent, ["--untracked-files=no"], ["--ignored", "--", f":(literal){path.name}"])
        for path in map(Path.resolve, files)
    ]
    known = list(filter(None, found))
    if len(known) < len(found) or len({each.id for each in known}) > 1:
        return None
    return max(known, key=lambda each: each.dirty)


def of_program(program: Path) -> Commit | None:
    """A program that was built outside any repository is taken to be the current folder's."""
    return of_tree(program.parent if git.may_hold(program.parent) else Path.cwd())
