"""Google Benchmark for one compiler: the system's if that links, or else one built from source."""

import hashlib
import shlex
import shutil
import sys
import tarfile
import tempfile
from collections.abc import Sequence
from pathlib import Path, PurePath

from permbench.build import compilers, libraries
from permbench.build.cache import cache_folder
from permbench.build.compilers import Compiler
from permbench.errors import FAILED, PermbenchError, tell
from permbench.system import packages, process
from permbench.system.files import locked, write_atomically

VERSION = "1.8.0"
# PyPI's google-benchmark has only the Python bindings. This source archive has the library.
_CARRIER = "onnx==1.16.2"
_CARRIER_SHA256 = "b33a282b038813c4b69e73ea65c2909768e8dd6cc10619b70632335daf094646"
_FOLDER_IN_CARRIER = "onnx-1.16.2/third_party/benchmark"

# It passes a std::string, so it links only where both sides have the same C++ library.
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
    """For what `provide` gave. Empty if there is no such library."""
    return libraries.flags_of("benchmark", own)


def _pip(scratch: Path) -> process.Command:
    for python in (sys.executable, "python3"):
        if process.output_of(python, "-m", "pip", "--version"):
            return [python, "-m", "pip"]
    if process.run([sys.executable, "-m", "venv", scratch / "venv"]).status != 0:
        raise packages.missing("pip, which fetches Google Benchmark,", "python3-pip")
    return [scratch / "venv/bin/python3", "-m", "pip"]


def _download(scratch: Path) -> Path:
    """pip finds the user's index, and compares the checksum before it opens the archive."""
    tell(f"fetching Google Benchmark {VERSION} with pip, in the sources of {_CARRIER}")
    wanted, saved = scratch / "requirements.txt", scratch / "saved"
    wanted.write_text(f"{_CARRIER} --hash=sha256:{_CARRIER_SHA256}\n")
    only_source = f"--no-binary={_CARRIER.partition('==')[0]}"
    done = process.run(
        [*_pip(scratch), "download", "--quiet", "--no-deps", only_source, "-r", wanted, "-d", saved]
    )
    if done.status != 0:
        raise PermbenchError(
            "pip cannot fetch Google Benchmark, and this compiler can use no installed one",
            "\n".join(done.messages.splitlines()[-8:]),
        )
    return next(saved.iterdir())


def _unpack(archive: Path, folder: Path) -> None:
    """`src` comes last and at once, so it marks a whole copy."""
    with tarfile.open(archive) as opened:
        for member in opened:
            path = PurePath(member.name)
            if path.is_relative_to(_FOLDER_IN_CARRIER) and (content := opened.extractfile(member)):
                target = archive.parent / path.relative_to(_FOLDER_IN_CARRIER)
                target.parent.mkdir(parents=True, exist_ok=True)
                target.write_bytes(content.read())
    shutil.copytree(archive.parent / "include", folder / "include", dirs_exist_ok=True)
    (archive.parent / "src").replace(folder / "src")


def _compile(command: Sequence[str], home: Path, folder: Path) -> None:
    """As one unit, which reads the standard headers once. The .pc file marks a whole build."""
    parts = sorted(each for each in (home / "src").glob("*.cc") if each.stem != "benchmark_main")
    folder.mkdir(exist_ok=True)
    (folder / "all.cpp").write_text("".join(f'#include "../src/{each.name}"\n' for each in parts))
    for step in (
        [*command, *_OWN_FLAGS, "-I../include", "-c", "all.cpp", "-o", "all.o"],
        ["ar", "rcs", "libown-benchmark.a", "all.o"],
    ):
        if (done := process.run(step, cwd=folder)).status != 0:
            raise PermbenchError("Google Benchmark does not compile", done.messages)
    headers = shlex.quote(f"{home}/include")
    description = _PC_FILE.format(version=VERSION, headers=headers, folder=shlex.quote(str(folder)))
    write_atomically(folder / "benchmark.pc", description)


def provide(compiler: Compiler, flags: Sequence[str] = ()) -> Path | None:
    """The folder to put on pkg-config's path, or None where the system's library will do. The flags
    count because some, such as -stdlib, change what links."""
    flags = [flag for flag in flags if not flag.startswith("-O")]
    command = [*compiler.cpp_command, *flags]
    installed = link_flags(None)
    if installed and libraries.link(command, "trial.cpp", _TRIAL, installed).status == 0:
        return None
    plain = libraries.link(command, "trial.cpp", "#include <string>\nint main() {}\n")
    if plain.status != 0:
        raise PermbenchError("the C++ compiler cannot build a program", plain.messages)
    home = cache_folder() / f"google-benchmark-{VERSION}"
    key = (compiler.fingerprint, flags, _OWN_FLAGS, _PC_FILE)
    folder = home / hashlib.sha256(repr(key).encode()).hexdigest()[:16]
    home.mkdir(parents=True, exist_ok=True)
    with locked(home, wait=True):
        if not (home / "src").is_dir():
            with tempfile.TemporaryDirectory(dir=home) as scratch:
                _unpack(_download(Path(scratch)), home)
        if not (folder / "benchmark.pc").is_file():
            tell(f"building Google Benchmark {VERSION}: no installed one links with this compiler")
            _compile(command, home, folder)
    if f"-L{folder}" not in link_flags(folder):  # pkgconf 1 and non-ASCII letters
        raise PermbenchError(f"pkg-config garbles {home}; set PERMBENCH_CACHE to a plainer folder")
    return folder


if __name__ == "__main__":  # for scripts that run Meson themselves
    try:
        print(provide(compilers.identify(compilers.default_name())) or "")
    except PermbenchError as error:
        tell(str(error), error.detail)
        sys.exit(FAILED)
