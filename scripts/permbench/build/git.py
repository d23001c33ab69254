"""Runs git commands, in ways that leave the user's checkout and its index unchanged."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from permbench.errors import PermbenchError
from permbench.system import process


def _run(folder: Path, *arguments: str, environment: Mapping[str, str] | None = None) -> bytes:
    command: process.Command = ["git", "--no-optional-locks", "-C", folder, *arguments]
    finished = process.run(command, environment=environment)
    if finished.status != 0:
        cause = finished.stderr.decode(errors="replace").strip() or process.ending(finished.status)
        first, _, rest = cause.partition("\n")
        raise PermbenchError(f"git: {first.removeprefix('fatal: ')}", rest.strip())
    return finished.stdout


def ask(folder: Path, *arguments: str) -> str:
    """Runs git in the folder and returns what it prints. A failure raises git's own message."""
    return os.fsdecode(_run(folder, *arguments)).strip()


def listed(folder: Path, *arguments: str) -> list[str]:
    """Runs a git command that accepts -z, and returns the entries that it lists."""
    return os.fsdecode(_run(folder, *arguments, "-z")).split("\0")[:-1]


def may_hold(folder: Path) -> bool:
    """Whether the folder seems to lie in a repository, judged without running git."""
    return any((parent / ".git").exists() for parent in (folder, *folder.parents))


def top_of(folder: Path) -> Path:
    return Path(ask(folder, "rev-parse", "--show-toplevel"))


def ask_store(folder: Path, *arguments: str) -> str:
    """Like `ask`, for the top of a checkout or for a git folder. It overrides the work tree,
    because a removed submodule's git folder still names its lost checkout, and git would refuse to
    start."""
    return ask(folder, "--work-tree=.", *arguments)


def has_commit(folder: Path, commit: str) -> bool:
    try:
        ask_store(folder, "cat-file", "-e", commit)
    except PermbenchError:
        return False
    return True


def write_files(folder: Path, commit: str, copy: Path) -> None:
    """Checks a commit of the repository in `folder` out into the work tree and index of `copy`."""
    disabled = ("core.sparseCheckout", "core.splitIndex", "core.fsmonitor", "submodule.recurse")
    store = ask_store(folder, "rev-parse", "--absolute-git-dir")
    _run(
        copy, f"--git-dir={store}", f"--work-tree={copy}",
        *(word for setting in disabled for word in ("-c", f"{setting}=false")),
        "read-tree", "--reset", "-u", commit,
        environment={"GIT_INDEX_FILE": str(copy / ".git/index")},
    )  # fmt: skip


def resolve(folder: Path, revision: str) -> str:
    """Returns the id of the commit that a revision names. A checkout in CI often has no local
    branch, so `main` also finds `origin/main`."""
    remotes = sorted(ask(folder, "remote").split(), key=lambda name: name != "origin")
    for name in (revision, *(f"refs/remotes/{remote}/{revision}" for remote in remotes)):
        with suppress(PermbenchError):
            return ask(folder, "rev-parse", "--verify", "--end-of-options", f"{name}^{{commit}}")
    if ask(folder, "rev-parse", "--is-shallow-repository") == "true":
        raise PermbenchError(
            f"revision {revision!r} is not in this shallow clone; run 'git fetch --unshallow' "
            "(in GitHub Actions, give actions/checkout 'fetch-depth: 0')"
        )
    raise PermbenchError(
        f"unknown revision {revision!r}; check the name with 'git log', or run 'git fetch'"
    )


def former_names(folder: Path, commit: str) -> dict[str, str]:
    """Maps the present path of each file that has moved since the commit to its path in the
    commit."""
    fields = ask(
        folder, "diff-index", "-M", "-z", "--diff-filter=R", "--name-status", commit
    ).split("\0")
    # Each rename has three fields: its status, the old path and the new path.
    return dict(zip(fields[2::3], fields[1::3], strict=True))


def commits_between(root: Path, good: str, bad: str) -> list[str]:
    """Lists the commits after `good` up to `bad`, oldest first.

    It follows first parents, so a merged branch counts as its merge. If the good commit is on such
    a branch, the commits before the merge lack its changes, and are left out.
    """
    if ask(root, "rev-list", "-1", f"{bad}..{good}") or good == bad:
        raise PermbenchError(f"--good ({good[:12]}) is not an ancestor of --bad ({bad[:12]})")
    line = ask(root, "rev-list", "--first-parent", "--reverse", f"{good}..{bad}").split()
    descendants = set(ask(root, "rev-list", "--ancestry-path", f"{good}..{bad}").split())
    return [commit for commit in line if commit in descendants]


def commits_after(root: Path, base: str, commit: str) -> int:
    return int(ask(root, "rev-list", "--count", "--first-parent", f"{base}..{commit}"))
