"""Finds libraries with pkg-config, and tests whether a given compiler can really link them."""

import shlex
import tempfile
from collections.abc import Sequence
from pathlib import Path

from permbench.system import process

_GSL_TRIAL = (
    "#include <gsl/gsl_permutation.h>\nint main(void) { return !gsl_permutation_alloc(1); }\n"
)


def flags_of(library: str, folder: Path | None = None) -> list[str]:
    """Returns the flags that compile and link with a library, or none if it is not found. A
    `folder` takes the place of PKG_CONFIG_PATH, so it is searched first."""
    search = {"PKG_CONFIG_PATH": str(folder)} if folder else {}
    finished = process.run(["pkg-config", "--cflags", "--libs", library], environment=search)
    return shlex.split(finished.text) if finished.status == 0 else []


def link(
    command: Sequence[str], name: str, source: str, flags: Sequence[str] = ()
) -> process.Finished:
    """Tries to build a program from the source, saved under the file name `name`. The program is
    thrown away."""
    with tempfile.TemporaryDirectory(prefix="permbench-") as folder:
        Path(folder, name).write_text(source)
        return process.run([*command, name, *flags, "-o", "trial"], cwd=Path(folder))


def links_gsl(command: Sequence[str]) -> bool:
    return link(command, "trial.c", _GSL_TRIAL, flags_of("gsl")).status == 0
