"""Makes fresh copies of a user's program and its libraries, to time in place of the originals.

Identical files can differ in speed by a sixth, depending on the pages of memory that they got. A
new copy gets new pages, so that the difference averages out over the rounds.
"""

import os
import shutil
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from permbench.system import process

_LARGEST_COPY = 64 << 20  # bytes; copying a larger file would take longer than a sample
_SYSTEM_FOLDERS = ("/lib", "/usr/lib")


def _libraries(program: Path, environment: Mapping[str, str]) -> dict[str, Path | None]:
    """Asks ldd for the program's shared libraries. Maps each name to its path, or to None if the
    library is not found. Without ldd, the result is empty."""
    paths: dict[str, Path | None] = {}
    if shutil.which("ldd"):
        for line in process.run(["ldd", program], environment=environment).text.splitlines():
            name, arrow, location = line.strip().partition(" => ")
            path = Path(location.rpartition(" (")[0])
            if arrow:
                paths[name] = path.parent.resolve() / path.name if path.is_file() else None
    return paths


def own_libraries(program: Path, build: Path | None) -> list[Path]:
    """Returns the libraries that the program needs from outside the system's folders. If the
    `build` folder has a library of the same name, that one is taken, wherever a run path or
    LD_LIBRARY_PATH leads."""
    libraries = []
    for name, path in _libraries(program, {}).items():
        if build and not (path and path.is_relative_to(build)):
            built = sorted(file for file in build.rglob(name) if file.is_file())
            path = built[0].parent.resolve() / name if built else path
        if path and not str(path).startswith(_SYSTEM_FOLDERS):
            libraries.append(path)
    return libraries


class Mirror:
    """A view of the whole file system under another folder, in which a program and its libraries
    are copies.

    The folders above the copies are real, and everything else is a symbolic link to the original.
    So a relative path such as `$ORIGIN/../lib` still leads to the right files.
    """

    def __init__(
        self,
        program: Path,
        libraries: list[Path],
        folder: Path,
        layouts_of: Callable[[Path], Sequence[Path]],
    ) -> None:
        """The paths of the program and the libraries must not pass through a symbolic link to a
        folder. `layouts_of` returns a file's versions in the code layouts, or none."""
        self.root, self._libraries = folder / "mirror", libraries
        self.program = self._mirrored(program)
        files = [program, *libraries]
        self._layouts = {file: layouts_of(file) for file in files}
        self.has_layouts = bool(self._layouts[program])
        for parent in sorted({parent for file in files for parent in file.parents}):
            twin = self._mirrored(parent)
            twin.unlink(missing_ok=True)
            twin.mkdir()
            names = {file.name for file in files if file.parent == parent}
            with suppress(PermissionError):
                names |= set(os.listdir(parent))  # noqa: PTH208
            for name in names:
                (twin / name).symlink_to(parent / name)
        self.renew(0)

    def _mirrored(self, path: Path) -> Path:
        return self.root / path.relative_to("/")

    def renew(self, layout: int) -> None:
        """Replaces the copies with fresh ones, in that layout if the file has layouts. No copy is
        made from the original again, so rebuilding that during a run changes nothing. A very large
        file is not copied."""
        fresh = self.root.with_name("copy")
        for file, layouts in self._layouts.items():
            source = layouts[layout] if layouts else self._mirrored(file)
            if source.stat().st_size <= _LARGEST_COPY:
                shutil.copy(source, fresh)
            elif layouts and not source.samefile(self._mirrored(file)):
                fresh.hardlink_to(source)
            else:
                continue
            fresh.replace(self._mirrored(file))

    def variables(self) -> dict[str, str]:
        """Returns the environment variables that make the loader use the libraries' copies."""

        def prepended(name: str, paths: Sequence[Path]) -> dict[str, str]:
            words = [*dict.fromkeys(map(str, paths)), *filter(None, [os.environ.get(name)])]
            return {name: ":".join(words)} if paths else {}

        copies = [self._mirrored(library) for library in self._libraries]
        search = prepended("LD_LIBRARY_PATH", [copy.parent for copy in copies])
        # An old-style run path (DT_RPATH) overrides LD_LIBRARY_PATH, so the copies that the loader
        # still misses are preloaded. That goes through links, since a path in LD_PRELOAD must have
        # no blank in it.
        loaded = _libraries(self.program, search).values() if search else []
        missed = [copy for copy in copies if copy not in loaded]
        links = [self.root.with_name(copy.name) for copy in missed]
        for link, target in zip(links, missed, strict=True):
            link.symlink_to(target)
        return search | prepended("LD_PRELOAD", links)
