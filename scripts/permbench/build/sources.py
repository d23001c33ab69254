"""The files that a benchmark build needs, and the folder that they come from."""

import os
from pathlib import Path

from permbench.build import git
from permbench.errors import PermbenchError
from permbench.system import process

Tree = dict[str, bytes]  # by relative path

BUILD_INPUTS = ("meson.build", "meson_options.txt", "src", "bench")
_MARKER = "bench/harness/serve.c"


def own_root() -> Path:
    """A wheel has the sources inside this package. A checkout, and what Meson installs, keep the
    package two folders below them."""
    package = Path(__file__).resolve().parents[1]
    return package / "c-sources" if (package / "c-sources").is_dir() else package.parents[1]


def read_folder(root: Path) -> Tree:
    if not (root / _MARKER).is_file():
        raise PermbenchError(
            f"permbench's C sources are missing: there is no {root.name}/{_MARKER}"
        )
    paths = [path for name in BUILD_INPUTS for path in (root / name, *(root / name).rglob("*"))]
    return {str(path.relative_to(root)): path.read_bytes() for path in paths if path.is_file()}


def is_tracked(root: Path) -> bool:
    """An installed copy may lie inside somebody else's repository. Raises git's own objection, if
    there is a repository to object to."""
    return (
        git.may_hold(root)
        and (root / _MARKER).is_file()
        and bool(git.ask(root, "ls-files", _MARKER))
    )


def working_checkout() -> Path:
    """The permbench checkout around the current folder, or else the one this program runs from."""
    process.require("git")
    for root in (Path.cwd(), *Path.cwd().parents, own_root()):
        if is_tracked(root):
            return root
    raise PermbenchError(
        "this is not a git checkout of permbench; run the check inside one, or name your own "
        "generator with --candidate"
    )


def mirror(tree: Tree, folder: Path) -> None:
    """Makes the folder equal the tree. Only files whose content differs get a new time stamp, so
    Ninja rebuilds exactly what changed, whatever the stamps of the originals say."""
    for parent, folders, files in os.walk(folder):
        for path in (Path(parent, name) for name in files + folders):
            if path.is_symlink() or (path.is_file() and str(path.relative_to(folder)) not in tree):
                path.unlink()
    for name, content in tree.items():
        path = folder / name
        if not path.is_file() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
