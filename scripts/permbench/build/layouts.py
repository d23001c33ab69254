"""Has a user's build link its programs and libraries in four layouts, by standing in for `ld`.

Moving code by 16 bytes can change its time by a quarter. The four layouts put each function at each
place that it can have in a 64-byte line, so an edit that only moves code changes little on average.
"""

import filecmp
import os
from collections.abc import Sequence
from pathlib import Path

from permbench.results.model import LAYOUTS
from permbench.system import process

_LINKERS = ("ld", "ld.bfd", "ld.gold", "ld.lld", "ld.mold")
# The source of the padding that shifts the code. It goes into .text.unlikely, which linkers put in
# front of all other code, `main` included.
_PADDING = r"""__asm__(".pushsection .text.unlikely, \"ax\"\n"
        ".globl permbench_padding\n.hidden permbench_padding\n"
        "permbench_padding: .skip " BYTES "\n.popsection");
"""


class Linker:
    """A folder of scripts (ld.sh) that a build runs in place of the linker. They link as asked, and
    also keep four versions of each benchmark program and shared library, with the code shifted."""

    def __init__(self, folder: Path, compiler: Sequence[str], programs: Sequence[Path]) -> None:
        """Fills the folder. If `compiler` cannot assemble the padding, the build still works, but
        has no layouts."""
        self._folder = folder
        folder.mkdir()
        names = b"".join(os.fsencode(program.name) + b"\n" for program in programs)
        (folder / "programs").write_bytes(names)
        (folder / "padding.c").write_text(_PADDING)
        script = Path(__file__).with_name("ld.sh").read_text()
        for name in _LINKERS:
            (folder / name).write_text(f"#!/bin/sh\n{script}")
            (folder / name).chmod(0o755)
        for layout in range(1, LAYOUTS + 1):
            size, padding = f'-DBYTES="{16 * layout}"', folder / f"padding-{layout}.o"
            process.output_of(*compiler, "-c", size, folder / "padding.c", "-o", padding)

    def variables(self) -> dict[str, str]:
        """Returns the environment that makes a build use the scripts. GCC and Clang both look for
        the linker in COMPILER_PATH first."""
        search = filter(None, [str(self._folder), os.environ.get("COMPILER_PATH")])
        return {"COMPILER_PATH": ":".join(search)}

    def layouts_of(self, file: Path) -> list[Path]:
        """Returns the four versions of a linked file, or none if the build changed it after
        linking."""
        for kept in self._folder.glob("linked.*"):
            versions = [kept / str(layout) for layout in range(1, LAYOUTS + 1)]
            is_complete = all(map(Path.is_file, [kept / "real", *versions]))
            if is_complete and filecmp.cmp(kept / "real", file, shallow=False):
                return versions
        return []
