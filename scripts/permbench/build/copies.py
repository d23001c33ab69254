"""Copies a user's repository to build in, so that the original is only read.

Each copy is a git repository too, since builds ask git for versions and submodules.
"""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from permbench.build import git
from permbench.errors import PermbenchError, tell

_GITLINK = "160000"  # the file mode that git gives a submodule
# A folder with one of these is a configured build tree. It is not copied, because it would build
# the original's sources.
_BUILD_TREE_MARKS = ("CMakeCache.txt", "meson-private")


def _init_repository(source: Path, copy: Path, commit: str) -> None:
    """Creates a repository whose HEAD is the commit, but checks out no files. It borrows the
    source's objects, and has the same tags."""
    objects = git.ask_store(source, "rev-parse", "--path-format=absolute", "--git-path", "objects")
    hashing = git.ask_store(source, "rev-parse", "--show-object-format")
    copy.mkdir(parents=True, exist_ok=True)
    git.ask(copy, "init", "--template=", f"--object-format={hashing}")
    (copy / ".git/objects/info/alternates").write_bytes(os.fsencode(objects) + b"\n")
    with suppress(FileNotFoundError):
        shutil.copy(Path(objects).with_name("shallow"), copy / ".git")
    tags = git.ask_store(source, "for-each-ref", "--format=%(objectname) %(refname)", "refs/tags")
    (copy / ".git/packed-refs").write_bytes(os.fsencode(tags + "\n" * bool(tags)))
    (copy / ".git/HEAD").write_text(commit + "\n")
    origin = git.ask_store(source, "config", "--default", str(source), "remote.origin.url")
    git.ask(copy, "config", "remote.origin.url", origin)  # submodules' URLs may be relative to it


def _submodules(copy: Path) -> dict[str, str]:
    """Maps the path of each submodule to the commit that it should be at."""
    entries = (entry.partition("\t") for entry in git.listed(copy, "ls-files", "--stage"))
    return {path: facts.split()[1] for facts, _, path in entries if facts.startswith(_GITLINK)}


def _stores_of(source: Path, copy: Path, path: str) -> list[Path]:
    """Returns the local folders that may have a submodule's commits: its checkout, and its folder
    under .git/modules."""
    stores = [source / path] if (source / path / ".git").exists() else []
    with suppress(PermbenchError):
        for entry in git.listed(copy, "config", "--file=.gitmodules", "--list"):
            key, _, value = entry.partition("\n")
            if key.endswith(".path") and value == path:
                name = key.removeprefix("submodule.").removesuffix(".path")
                modules = git.ask_store(source, "rev-parse", "--git-path", "modules")
                stores.append(source / modules / name)
    return [store for store in stores if store.is_dir()]


def _fetch(copy: Path, path: str, commit: str) -> None:
    """Fetches a submodule from its remote. A build without it might quietly use the system's
    library instead, so a failure is an error."""
    tell(f"fetching the submodule {path}, whose commit {commit[:12]} is not here")
    # git has no terminal here, and would wait for ever for a password.
    no_prompt = ("-c", "core.askPass=true")
    try:
        git.ask(copy, *no_prompt, "submodule", "-q", "update", "--init", "--recursive", "--", path)
    except PermbenchError as error:
        raise PermbenchError(f"cannot fetch the submodule {path}: {error}", error.detail) from None


def _check_out(source: Path, commit: str, copy: Path) -> None:
    """Checks a commit out into the copy, with its submodules. It uses the source's git settings, so
    that its filters and a partial clone's remote work."""
    _init_repository(source, copy, commit)
    git.write_files(source, commit, copy)
    for path, wanted in _submodules(copy).items():
        stores = _stores_of(source, copy, path)
        if store := next((folder for folder in stores if git.has_commit(folder, wanted)), None):
            _check_out(store, wanted, copy / path)
        # A submodule that the user never initialised is left out of the copy too.
        elif stores or not (source / path).is_dir():
            _fetch(copy, path, wanted)


def _copy_files(source: Path, copy: Path) -> None:
    """Copies the working tree. Untracked files keep their time stamps and tracked ones get new
    ones, so that the build takes no stale object file for up to date."""
    if git.has_commit(source, "HEAD"):
        _init_repository(source, copy, git.resolve(source, "HEAD"))
        git.ask(copy, "read-tree", "HEAD")
    untracked = git.listed(source, "ls-files", "--others", "--exclude-standard")
    folders = {parent for name in untracked for parent in Path(name).parents}
    marks = (folder / mark for folder in folders for mark in _BUILD_TREE_MARKS)
    build_trees = {mark.parent for mark in marks if (source / mark).exists()}
    kept = [name for name in untracked if build_trees.isdisjoint(Path(name).parents[:-1])]
    kept = [name for name in kept if name not in _BUILD_TREE_MARKS]
    for names, copy_file in ((kept, shutil.copy2), (git.listed(source, "ls-files"), shutil.copy)):
        for name in dict.fromkeys(names):
            original, target = source / name, copy / name
            if original.parent.resolve() != original.parent:  # a link has replaced its folder
                continue
            target.parent.mkdir(parents=True, exist_ok=True)
            if original.is_symlink() or original.is_file():
                copy_file(original, target, follow_symlinks=False)
            elif (original / ".git").exists():
                _copy_files(original, target)
            elif original.is_dir():
                target.mkdir(exist_ok=True)


def _redirect_links(root: Path, copy: Path) -> None:
    """Mends the copy's symbolic links. One that led into the repository must lead into the copy,
    and one that led out of it must keep its target."""
    for folder, folders, files in os.walk(copy):
        for link in filter(Path.is_symlink, (Path(folder, name) for name in folders + files)):
            text = link.readlink()
            target = Path(os.path.normpath(root / link.parent.relative_to(copy) / text))
            if not target.is_relative_to(root):
                redirected = target
            else:
                redirected = copy / target.relative_to(root)
                if not text.is_absolute() and link.exists():
                    continue
            link.unlink()
            link.symlink_to(redirected)


def make(root: Path, commit: str | None, copy: Path) -> None:
    """Copies the repository as it is at a commit. Without a commit it copies the working tree, that
    is, all files that git does not ignore."""
    try:
        if commit:
            _check_out(root, commit, copy)
        else:
            _copy_files(root, copy)
        _redirect_links(root, copy)
    except OSError as error:
        raise PermbenchError(f"cannot copy {error.filename}: {error.strerror}") from None
