"""New copies of a program and its libraries, which still find their neighbours."""

import os
import shutil
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from permbench.system import process

_LARGEST_COPY = 64 << 20  # bytes; more would take longer than a sample
_SYSTEM_FOLDERS = ("/lib", "/usr/lib")


def _libraries(program: Path, environment: Mapping[str, str]) -> dict[str, Path | None]:
    """The shared libraries that it loads, by name. One that is not found has no path."""
    found: dict[str, Path | None] = {}
    if shutil.which("ldd"):
        for line in process.run(["ldd", program], environment=environment).text.splitlines():
            name, arrow, place = line.strip().partition(" => ")
            path = Path(place.rpartition(" (")[0])
            if arrow:
                found[name] = path.parent.resolve() / path.name if path.is_file() else None
    return found


def own_libraries(program: Path, build: Path | None) -> list[Path]:
    """The libraries that it needs from outside the system's folders. Where the `build` folder has
    one of that name, it is meant, wherever a run path or LD_LIBRARY_PATH leads."""
    found = []
    for name, path in _libraries(program, {}).items():
        if build and not (path and path.is_relative_to(build)):
            built = sorted(each for each in build.rglob(name) if each.is_file())
            path = built[0].parent.resolve() / name if built else path
        if path and not str(path).startswith(_SYSTEM_FOLDERS):
            found.append(path)
    return found


class Mirror:
    """The whole file system under another folder. A program and its libraries are copies there, the
    folders above them are real, and all else is a symbolic link. So `$ORIGIN/../lib` leads where it
    did."""

    def __init__(
        self,
        program: Path,
        libraries: list[Path],
        folder: Path,
        layouts_of: Callable[[Path], Sequence[Path]],
    ) -> None:
        """No folder of those files may be a symbolic link. `layouts_of` gives a file's versions
        with the code at other places, if there are any."""
        self.root, self._libraries = folder / "mirror", libraries
        self.program = self._of(program)
        files = [program, *libraries]
        self._layouts = {file: layouts_of(file) for file in files}
        self.has_layouts = bool(self._layouts[program])
        for parent in sorted({parent for file in files for parent in file.parents}):
            twin = self._of(parent)
            twin.unlink(missing_ok=True)
            twin.mkdir()
            names = {file.name for file in files if file.parent == parent}
            with suppress(PermissionError):
                names |= set(os.listdir(parent))  # noqa: PTH208
            for name in names:
                (twin / name).symlink_to(parent / name)
        self.renew(0)

    def _of(self, path: Path) -> Path:
        return self.root / path.relative_to("/")

    def renew(self, layout: int) -> None:
        """Equal files can run a sixth apart for as long as they keep their pages of memory. Each
        copy is made from the last, so a rebuild of the original changes nothing."""
        fresh = self.root.with_name("copy")
        for file, layouts in self._layouts.items():
            source = layouts[layout] if layouts else self._of(file)
            if source.stat().st_size <= _LARGEST_COPY:
                shutil.copy(source, fresh)
            elif layouts and not source.samefile(self._of(file)):
                fresh.hardlink_to(source)
            else:
                continue
            fresh.replace(self._of(file))

    def variables(self) -> dict[str, str]:
        """What makes the loader take the copies of the libraries."""

        def in_front(name: str, paths: Sequence[Path]) -> dict[str, str]:
            words = [*dict.fromkeys(map(str, paths)), *filter(None, [os.environ.get(name)])]
            return {name: ":".join(words)} if paths else {}

        search = in_front("LD_LIBRARY_PATH", [self._of(each.parent) for each in self._libraries])
        # A run path of the old kind beats that. A preloaded path must have no blank in it.
        loaded = _libraries(self.program, search).values() if search else []
        missed = [each for each in map(self._of, self._libraries) if each not in loaded]
        links = [self.root.with_name(each.name) for each in missed]
        for link, target in zip(links, missed, strict=True):
            link.symlink_to(target)
        return search | in_front("LD_PRELOAD", links)
