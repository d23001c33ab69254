"""Google Benchmark for one compiler: the system's if that links, or else the Meson wrap's."""

import shlex
import shutil
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from permbench.build import cache, compilers, sources
from permbench.build.compilers import Compiler
from permbench.build.meson import Folder
from permbench.errors import FAILED, PermbenchError, tell
from permbench.system import packages, process
from permbench.system.files import locked

_RELEASE = "benchmark-1.8.4"  # as subprojects/google-benchmark.wrap names it
_DOWNLOAD_S = 20
# This program passes a std::string, so it links only if the compiler and the installed library use
# the same C++ standard library.
_TRIAL = """#include <benchmark/benchmark.h>
int main() { benchmark::AddCustomContext("a", "b"); }
"""


def link_flags(own: Path | None) -> list[str]:
    """The flags for the library that `provide` chose. They are empty if it does not exist."""
    search = {"PKG_CONFIG_PATH": str(own)} if own else {}
    finished = process.run(["pkg-config", "--cflags", "--libs", "benchmark"], environment=search)
    return shlex.split(finished.text) if finished.status == 0 else []


def _link(command: Sequence[str], source: str, flags: Sequence[str] = ()) -> process.Finished:
    with tempfile.TemporaryDirectory(prefix="permbench-") as folder:
        Path(folder, "trial.cpp").write_text(source)
        return process.run([*command, "trial.cpp", *flags, "-o", "trial"], cwd=Path(folder))


def _unwrapped(home: Path) -> Path:
    """Has Meson fetch and check the wrap's sources, in a copy of the wrap under `home`."""
    root, source = sources.own_root(), home / "subprojects" / _RELEASE
    if not (source / "meson.build").is_file():
        shutil.rmtree(source, ignore_errors=True)
        for file in filter(Path.is_file, [root / "meson.build", *root.glob("subprojects/**/*")]):
            (home / file.parent.relative_to(root)).mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, home / file.relative_to(root))
        (home / "subprojects/packagecache").mkdir(exist_ok=True)
        with suppress(PermbenchError):
            process.run(["meson", "subprojects", "download"], cwd=home, timeout=_DOWNLOAD_S)
    if not (source / "meson.build").is_file():
        raise PermbenchError(
            "this compiler links no installed Google Benchmark, and Meson cannot fetch one. "
            f"Install it ({packages.install_command('libbenchmark-dev')}), or point "
            "PKG_CONFIG_PATH at one for this compiler, or save its release v1.8.4 from GitHub as "
            f"{home}/subprojects/packagecache/{_RELEASE}.tar.gz"
        )
    return source


def provide(compiler: Compiler, flags: Sequence[str] = ()) -> Path | None:
    """Returns the folder to put on pkg-config's path, or None if the system's library will do.
    The flags matter because some, such as -stdlib, change what links."""
    flags = [flag for flag in flags if not flag.startswith(("-O", "-flto"))]
    command = [*compiler.cpp_command, *flags]
    if (installed := link_flags(None)) and _link(command, _TRIAL, installed).status == 0:
        return None
    if (plain := _link(command, "#include <string>\nint main() {}\n")).status != 0:
        raise PermbenchError("the C++ compiler cannot build a program", plain.messages)
    home = cache.cache_folder() / "google-benchmark"
    home.mkdir(exist_ok=True)
    with locked(home, wait=True):
        build = home / cache.digest((compiler.fingerprint, flags))
        folder = Folder(_unwrapped(home), build, compiler.for_meson())
        if not (build / "libgoogle-benchmark.a").is_file():
            tell("building Google Benchmark, since no installed one links here")
            folder.set_up(["-Doptimization=2", f"-Dcpp_args={flags!r}"])
            if (compiled := folder.compile([])).status != 0:
                raise PermbenchError("Google Benchmark does not compile", folder.cause(compiled))
    own = build / "meson-uninstalled"
    if f"-L{build}" not in [flag.rstrip("/") for flag in link_flags(own)]:
        # pkgconf 1 garbles letters outside ASCII.
        raise PermbenchError(f"pkg-config garbles {build}; set PERMBENCH_CACHE to a plainer folder")
    return own


if __name__ == "__main__":  # for scripts that run Meson themselves
    try:
        print(provide(compilers.identify(compilers.default_name())) or "")
    except PermbenchError as error:
        tell(str(error), error.detail)
        sys.exit(FAILED)
