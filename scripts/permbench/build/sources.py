"""The files that a benchmark build needs, and the folder that they come from."""

import os
from pathlib import Path, PurePath

from permbench.build import git
from permbench.errors import PermbenchError
from permbench.system import process

Tree = dict[str, bytes]  # the contents of files, by their relative paths

BUILD_INPUTS = ("meson.build", "meson_options.txt", "src", "bench")
_MARKER = "bench/harness/serve.c"  # a folder with this file holds permbench's C sources
_INTERFACE = "bench/interface"


def own_root() -> Path:
    """Returns the folder with the running permbench's C sources. A wheel has them inside this
    package. In a checkout, and in what Meson installs, they are two folders above it."""
    package = Path(__file__).resolve().parents[1]
    return package / "c-sources" if (package / "c-sources").is_dir() else package.parents[1]


def read_folder(root: Path) -> Tree:
    """Reads all the build's inputs under `root` into memory."""
    if not (root / _MARKER).is_file():
        raise PermbenchError(
            f"permbench's C sources are missing: there is no {root.name}/{_MARKER}"
        )
    paths = [path for name in BUILD_INPUTS for path in (root / name, *(root / name).rglob("*"))]
    return {str(path.relative_to(root)): path.read_bytes() for path in paths if path.is_file()}


def can_drive(root: Path) -> bool:
    """Whether this permbench knows how to build and time the sources under `root`."""
    theirs = root / _INTERFACE
    return (
        theirs.is_file()
        and theirs.read_text().split() == (own_root() / _INTERFACE).read_text().split()
    )


def generator_names(tree: Tree) -> set[str]:
    """Returns the names of the generators and peers, which are those of their files, and some
    more."""
    folders = "src/libperm/generators", "src/contenders/peers"
    files = (path for path in map(PurePath, tree) if str(path.parent) in folders)
    return {path.stem.replace("_", "-") for path in files if path.suffix in (".c", ".cpp")}


def is_tracked(root: Path) -> bool:
    """Whether `root` is a git checkout of permbench. Lying in a repository is not enough, since an
    installed copy may lie in somebody else's. If git refuses the repository, its error is
    raised."""
    return (
        git.may_hold(root)
        and (root / _MARKER).is_file()
        and bool(git.ask(root, "ls-files", _MARKER))
    )


def working_checkout() -> Path:
    """Returns the permbench checkout around the current folder, or else the one that this program
    runs from."""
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
