"""Finds the git commit of the code that a run times. Each function returns None if it has none."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from permbench.build import git, sources
from permbench.errors import PermbenchError, tell
from permbench.results.model import Commit


def at(folder: Path, commit: str) -> Commit:
    name, date = git.ask(
        folder, "log", "-1", "--no-show-signature", "--format=%H %cI", commit, "--"
    ).split()
    return Commit(name, date, dirty=False)


def _head(
    folder: Path, *changes: Sequence[str], is_versioned: Callable[[Path], bool] = git.may_hold
) -> Commit | None:
    """Returns the HEAD of the repository around the folder. Each of `changes` is a list of
    arguments for `git status`, and the commit is dirty if any of those calls reports something."""
    try:
        if not is_versioned(folder):
            return None
        is_dirty = any(git.ask(folder, "status", "--porcelain", *options) for options in changes)
        return replace(at(folder, "HEAD"), dirty=is_dirty)
    except PermbenchError as error:
        tell(f"warning: the result will name no commit: {error}", error.detail)
        return None


def of_generators() -> Commit | None:
    """Returns the commit of permbench's own sources. Only the build's inputs can make it dirty."""
    return _head(sources.own_root(), ["--", *sources.BUILD_INPUTS], is_versioned=sources.is_tracked)


def of_tree(folder: Path) -> Commit | None:
    """Returns the commit of a user's repository. Untracked files, such as results, do not make it
    dirty."""
    return _head(folder, ["--untracked-files=no"])


def of_files(files: list[Path]) -> Commit | None:
    """Returns the commit of a user's source files, if they are all at the same one. It is also
    dirty if git does not track one of them."""
    heads = [
        _head(path.parent, ["--untracked-files=no"], ["--ignored", "--", f":(literal){path.name}"])
        for path in map(Path.resolve, files)
    ]
    known = list(filter(None, heads))
    if len(known) < len(heads) or len({commit.id for commit in known}) > 1:
        return None
    return max(known, key=lambda commit: commit.dirty)


def of_program(program: Path) -> Commit | None:
    """Returns the commit of a user's program. One that lies outside any repository is assumed to be
    built from the repository around the current folder."""
    return of_tree(program.parent if git.may_hold(program.parent) else Path.cwd())
