"""Google Benchmark for one compiler: the system's if that links, or else one built from source."""

import hashlib
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from permbench.build import compilers, libraries
from permbench.build import google_benchmark_sources as sources
from permbench.build.compilers import Compiler
from permbench.errors import FAILED, PermbenchError, tell
from permbench.system import process
from permbench.system.files import locked, write_atomically

# This program passes a std::string, so it links only if the compiler and the installed library use
# the same C++ standard library.
_TRIAL = """#include <benchmark/benchmark.h>
int main() { benchmark::AddCustomContext("a", "b"); }
"""
_OWN_FLAGS = (
    "-std=c++17", "-O2", "-fPIC", "-fno-lto", "-w",
    "-DNDEBUG", "-DBENCHMARK_STATIC_DEFINE", "-DHAVE_STEADY_CLOCK", "-DHAVE_POSIX_REGEX",
)  # fmt: skip
_PC_FILE = """Name: benchmark
Description: Google Benchmark, as permbench built it
Version: {version}
Cflags: -I{headers} -DBENCHMARK_STATIC_DEFINE
Libs: -L{folder} -lown-benchmark -pthread
"""


def link_flags(own: Path | None) -> list[str]:
    """The flags for the library that `provide` chose. They are empty if it does not exist."""
    return libraries.flags_of("benchmark", own)


def _compile(command: Sequence[str], version: str, folder: Path) -> None:
    """Compiles all sources as one unit, which reads the standard headers only once. The .pc file
    is written last, so its presence marks a complete build."""
    home = sources.home_of(version)
    parts = sorted(path for path in (home / "src").glob("*.cc") if path.stem != "benchmark_main")
    folder.mkdir(exist_ok=True)
    (folder / "all.cpp").write_text("".join(f'#include "../src/{path.name}"\n' for path in parts))
    for step in (
        [*command, *_OWN_FLAGS, "-I../include", "-c", "all.cpp", "-o", "all.o"],
        ["ar", "rcs", "libown-benchmark.a", "all.o"],
    ):
        if (done := process.run(step, cwd=folder)).status != 0:
            raise PermbenchError("Google Benchmark does not compile", done.messages)
    headers = shlex.quote(f"{home}/include")
    description = _PC_FILE.format(version=version, headers=headers, folder=shlex.quote(str(folder)))
    write_atomically(folder / "benchmark.pc", description)


def provide(compiler: Compiler, flags: Sequence[str] = ()) -> Path | None:
    """Returns the folder to put on pkg-config's path, or None if the system's library will do.
    The flags matter because some, such as -stdlib, change what links."""
    flags = [flag for flag in flags if not flag.startswith("-O")]
    command = [*compiler.cpp_command, *flags]
    installed = link_flags(None)
    if installed and libraries.link(command, "trial.cpp", _TRIAL, installed).status == 0:
        return None
    plain = libraries.link(command, "trial.cpp", "#include <string>\nint main() {}\n")
    if plain.status != 0:
        raise PermbenchError("the C++ compiler cannot build a program", plain.messages)
    key = (compiler.fingerprint, flags, _OWN_FLAGS, _PC_FILE)
    lock = sources.home_of(sources.VERSION)
    lock.mkdir(parents=True, exist_ok=True)
    with locked(lock, wait=True):
        version = sources.fetch()
        folder = sources.home_of(version) / hashlib.sha256(repr(key).encode()).hexdigest()[:16]
        if not (folder / "benchmark.pc").is_file():
            origin = ", the last-resort copy" if version == sources.LAST_RESORT_VERSION else ""
            tell(f"building Google Benchmark {version}{origin}: no installed one links here")
            _compile(command, version, folder)
    if f"-L{folder}" not in link_flags(folder):  # pkgconf 1 garbles letters outside ASCII.
        raise PermbenchError(
            f"pkg-config garbles {folder}; set PERMBENCH_CACHE to a plainer folder"
        )
    return folder


if __name__ == "__main__":  # for scripts that run Meson themselves
    try:
        print(provide(compilers.identify(compilers.default_name())) or "")
    except PermbenchError as error:
        tell(str(error), error.detail)
        sys.exit(FAILED)
