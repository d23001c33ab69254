"""Which of the libraries that pkg-config finds a compiler can really use."""

import shlex
import tempfile
from collections.abc import Sequence
from pathlib import Path

from permbench.system import process

_GSL_TRIAL = (
    "#include <gsl/gsl_permutation.h>\nint main(void) { return !gsl_permutation_alloc(1); }\n"
)


def flags_of(library: str, own: Path | None = None) -> list[str]:
    """Empty if there is no such library. The folder `own` is searched first."""
    search = {"PKG_CONFIG_PATH": str(own)} if own else {}
    found = process.run(["pkg-config", "--cflags", "--libs", library], environment=search)
    return shlex.split(found.text) if found.status == 0 else []


def link(
    command: Sequence[str], name: str, source: str, flags: Sequence[str] = ()
) -> process.Finished:
    """Builds a program from one file of that name, and throws it away."""
    with tempfile.TemporaryDirectory(prefix="permbench-") as folder:
        Path(folder, name).write_text(source)
        return process.run([*command, name, *flags, "-o", "trial"], cwd=Path(folder))


def links_gsl(command: Sequence[str]) -> bool:
    return link(command, "trial.c", _GSL_TRIAL, flags_of("gsl")).status == 0
