"""New copies of a program's files that still find their neighbours."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from permbench.system.process import output_of

_LARGEST_COPY = 64 << 20  # bytes; more would take longer than a sample
_SYSTEM_FOLDERS = ("/lib", "/usr/lib")


def own_libraries(program: Path) -> list[Path]:
    """The shared libraries that it loads from outside the system's folders."""
    lines = (output_of("ldd", program) or "").splitlines()
    paths = [line.partition(" => ")[2].rpartition(" (")[0] for line in lines]
    return [
        Path(path).parent.resolve() / Path(path).name
        for path in paths
        if path and not path.startswith(_SYSTEM_FOLDERS) and Path(path).is_file()
    ]


class Mirror:
    """The whole file system under another folder. The files are copies, the folders above them are
    real, and all else is a symbolic link, so `$ORIGIN/../lib` leads where it did."""

    def __init__(self, files: list[Path], folder: Path) -> None:
        """No folder of those files may be a symbolic link."""
        self._root = folder / "mirror"
        self._copied = [file for file in files if file.stat().st_size <= _LARGEST_COPY]
        for parent in sorted({parent for file in files for parent in file.parents}):
            twin = self.of(parent)
            twin.unlink(missing_ok=True)
            twin.mkdir()
            names = {file.name for file in files if file.parent == parent}
            with suppress(PermissionError):
                names |= set(os.listdir(parent))  # noqa: PTH208
            for name in names:
                (twin / name).symlink_to(parent / name)

    def of(self, path: Path) -> Path:
        return self._root / path.relative_to("/")

    def renew(self) -> None:
        """Each copy is made from the last, so a rebuild of the original changes nothing."""
        for copy in map(self.of, self._copied):
            Path(shutil.copy(copy, self._root.with_name("copy"))).replace(copy)
