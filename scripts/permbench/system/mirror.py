"""Makes fresh copies of a user's program and its libraries, to time in place of the originals."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from permbench.system import files, shared_libraries

_LARGEST_RENEWED = 64 << 20  # bytes; copying a larger file would take longer than a sample


class Mirror:
    """A view of the whole file system under another folder, in which a program and its libraries
    are copies.

    The folders above the copies are real, and everything else is a symbolic link to the original.
    So a relative path such as `$ORIGIN/../lib` still leads to the right files.
    """

    def __init__(self, folder: Path, program: Path) -> None:
        folder.mkdir()
        self.root = folder / "mirror"
        self.program = self._mirrored(program)
        self.variables: dict[str, str] = {}  # these make the loader use the libraries' copies
        self._copies: list[Path] = []

    def _mirrored(self, path: Path) -> Path:
        return self.root / path.relative_to("/")

    def original_of(self, path: Path) -> Path:
        """Returns the file that a path stands for, which may lie in the mirror or outside it."""
        path = path.resolve() if path.parent == self.root.parent else path
        path = path.parent.resolve() / path.name
        return "/" / path.relative_to(self.root) if path.is_relative_to(self.root) else path

    def add(self, file: Path, source: Path) -> None:
        """Puts a copy of `source` in the place of `file`, whose path must not pass through a
        symbolic link to a folder. Rebuilding either afterwards changes nothing."""
        for parent in reversed(file.parents):
            twin = self._mirrored(parent)
            if twin.is_symlink() or not twin.exists():
                twin.unlink(missing_ok=True)
                twin.mkdir()
                with suppress(PermissionError):
                    for name in os.listdir(parent):  # noqa: PTH208
                        (twin / name).symlink_to(parent / name)
        self._copies.append(self._mirrored(file))
        files.put_fresh_copy(source, self._copies[-1], self.root.with_name("copy"))

    def renew(self) -> None:
        """Replaces the copies with fresh ones."""
        for copy in self._copies:
            if copy.stat().st_size <= _LARGEST_RENEWED:
                files.put_fresh_copy(copy, copy, self.root.with_name("copy"))

    def lead_loader_to(
        self, libraries: Sequence[Path], environment: Mapping[str, str], *, are_needed: bool
    ) -> None:
        """Adds to `variables` for these libraries. `are_needed` says that the program needs them to
        start, and does not open them later."""

        def prepend(name: str, paths: Sequence[Path]) -> None:
            before = self.variables.get(name) or environment.get(name)
            if paths:
                words = [*dict.fromkeys(map(str, paths)), *filter(None, [before])]
                self.variables[name] = ":".join(words)

        copies = [self._mirrored(library) for library in libraries]
        prepend("LD_LIBRARY_PATH", [copy.parent for copy in copies])
        if are_needed and copies:
            # An old-style run path (DT_RPATH) overrides LD_LIBRARY_PATH, so the copies that the
            # loader still misses are preloaded. That goes through links, since a path in
            # LD_PRELOAD must have no blank in it.
            loaded = shared_libraries.by_name(self.program, self.variables).values()
            missed = [copy for copy in copies if copy not in loaded]
            for copy in missed:
                self.root.with_name(copy.name).symlink_to(copy)
            prepend("LD_PRELOAD", [self.root.with_name(copy.name) for copy in missed])
