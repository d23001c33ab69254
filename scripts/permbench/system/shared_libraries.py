"""Finds the shared libraries that a program loads, apart from those of the system."""

import os
import re
import shutil
from collections.abc import Mapping
from pathlib import Path

from permbench.system import process

_SYSTEM_FOLDERS = ("/lib", "/usr/lib")
# These come with a compiler or with Google Benchmark, wherever that is installed.
_RUNTIME = re.compile(
    r"(ld-linux[\w-]*|lib(benchmark(_main)?|c|m|dl|rt|pthread|atomic|gcc_s|stdc\+\+|c\+\+(abi)?"
    r"|unwind|g?omp|(a|t|ub)san))\.so"
)
_LOADED = re.compile(rb"calling init: (.*)")


def by_name(program: Path, environment: Mapping[str, str]) -> dict[str, Path | None]:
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


def is_runtime(library: Path) -> bool:
    return bool(_RUNTIME.match(library.name))


def needed(program: Path, environment: Mapping[str, str], build: Path | None) -> list[Path]:
    """Returns the libraries that the program needs to start. If the `build` folder has a library of
    the same name, that one is taken, wherever a run path or LD_LIBRARY_PATH leads."""
    libraries = []
    for name, path in by_name(program, environment).items():
        if build and not (path and path.is_relative_to(build)):
            built = sorted(file for file in build.rglob(name) if file.is_file())
            path = built[0].parent.resolve() / name if built else path
        if path and not str(path).startswith(_SYSTEM_FOLDERS):
            libraries.append(path)
    return libraries


def tracing_to(folder: Path) -> dict[str, str]:
    """Returns the variables that make glibc's loader record in the folder what it loads."""
    return {"LD_DEBUG": "files", "LD_DEBUG_OUTPUT": str(folder / "loaded")}


def traced_in(folder: Path) -> set[Path]:
    """Returns the libraries that were recorded there, which include those from dlopen()."""
    lines = {line for log in folder.iterdir() for line in _LOADED.findall(log.read_bytes())}
    return {Path(path) for path in map(os.fsdecode, lines) if not path.startswith(_SYSTEM_FOLDERS)}
