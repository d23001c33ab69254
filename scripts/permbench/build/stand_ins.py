"""Stands in for the compiler and the linker during a user's build, with no change to its files."""

import functools
import os
import re
import shlex
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from permbench.build import cache, layouts
from permbench.system import files, process

_SCRIPTS = dict.fromkeys(("ld", "ld.bfd", "ld.gold", "ld.lld", "ld.mold"), "ld.sh")
_SCRIPTS |= dict.fromkeys(("cc1", "cc1plus", "lto1"), "cc1.sh")
_DRIVER = re.compile(r"(^|[-/])(gcc|cc|[gc]\+\+)(-[\d.]+)?$")
# It takes itself off PATH, where ccache would find it again.
_WRAPPER = 'PATH=${{PATH#"${{0%/*}}":}} exec {} "$@"\n'
# A section for each function lets the linker move it past the more strictly aligned ones. The
# recorded switches show whether the build heeded the user's flags. cc1.sh adds the same for GCC.
_FOR_CLANG = "# +-ffunction-sections +-frecord-gcc-switches"
_INCLUDED = re.compile(r'"-(?:I|isystem|iquote|include)(?:" ")?(/[^"]*)"')


def _folder_of(scripts: dict[str, str], *facts: object) -> Path:
    """Returns a folder in the cache with those scripts. ccache hashes its path, which therefore
    varies only with the scripts and the facts."""
    folder = cache.cache_folder() / f"stand-ins-{cache.digest((scripts, facts))}"
    folder.mkdir(exist_ok=True)
    with files.locked(folder, wait=True):
        if not (folder / "stand-ins").exists():
            for name, text in scripts.items():
                (folder / name).write_bytes(os.fsencode(f"#!/bin/sh\n{text}"))
                (folder / name).chmod(0o755)
            (folder / "stand-ins").touch()
    return folder


def parts_folder() -> Path:
    """Returns the folder of the stand-ins for a compiler's parts."""
    here = Path(__file__).parent
    return _folder_of({name: (here / script).read_text() for name, script in _SCRIPTS.items()})


def _led_to(parts: Path, environment: Mapping[str, str]) -> dict[str, str]:
    """A GCC that has been moved since it was built, as conda's has, looks in its own folders before
    COMPILER_PATH. If that is the build's compiler, this returns the variables that put scripts with
    -B in its place."""
    words = (environment.get("CXX") or "c++").split()
    driver = next(
        filter(None, (shutil.which(word) for word in words if _DRIVER.search(word))), None
    )
    if not driver:
        return {}
    asking = [driver, "-print-prog-name=cc1plus"]
    found = process.run(asking, environment={"COMPILER_PATH": str(parts)}).text
    if not found.startswith("/") or found.startswith(str(parts)):
        return {}
    home, path = Path(driver).parent, environment.get("PATH", "")
    scripts = {
        tool.name: _WRAPPER.format(
            shlex.join([str(tool), *[f"-B{parts}"] * bool(_DRIVER.search(tool.name))])
        )
        for tool in sorted(home.iterdir())
        if _DRIVER.search(tool.name) or "gcc-" in tool.name  # CMake looks for gcc-ar beside it
    }
    folder = _folder_of(scripts, Path(driver).stat().st_mtime_ns)
    named = {name: environment[name] for name in ("CC", "CXX") if name in environment}
    return {name: text.replace(f"{home}/", f"{folder}/") for name, text in named.items()} | (
        {"PATH": f"{folder}:{path}"} if str(home) in path.split(":") else {}
    )


def variables(records: Path, environment: Mapping[str, str]) -> dict[str, str]:
    """Returns what to add to a build's environment so that it uses the stand-ins. GCC looks for its
    parts in COMPILER_PATH, and so does Clang for the linker."""
    parts = parts_folder()
    search = filter(None, [str(parts), environment.get("COMPILER_PATH")])
    for_clang = filter(None, [_FOR_CLANG, environment.get("CCC_OVERRIDE_OPTIONS")])
    return _led_to(parts, environment) | {
        "COMPILER_PATH": ":".join(search),
        "PERMBENCH_RECORDS": str(records),
        "CCC_OVERRIDE_OPTIONS": " ".join(for_clang),
        "CC_PRINT_OPTIONS": "1",
        "CC_PRINT_OPTIONS_FILE": str(records / "compiles"),
    }


class Records:
    """The folder in which the stand-ins leave the layouts of one build, and what they saw of it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def prepare(self, compiler: Sequence[str], programs: Sequence[Path]) -> None:
        """Call this just before the build. If `compiler` cannot assemble the padding, the build
        still works, but has no layouts."""
        self.folder.mkdir()
        names = b"".join(os.fsencode(program.name) + b"\n" for program in programs)
        (self.folder / "programs").write_bytes(names)
        layouts.assemble_padding(compiler, self.folder)
        for name in ("compiles", "begun"):
            (self.folder / name).touch()

    def _texts(self, name: str) -> list[str]:
        return [os.fsdecode(file.read_bytes()) for file in self.folder.glob(f"linked.*/{name}")]

    @functools.cached_property
    def compiles(self) -> list[str]:
        """The compilers' command lines, with each word in double quotes."""
        lines = os.fsdecode((self.folder / "compiles").read_bytes()).splitlines()
        return [line for line in lines if '"' in line]

    def objects(self) -> str:
        """Returns what readelf says of the compiler of each new object that was linked."""
        return "".join(self._texts("objects"))

    def inputs(self) -> set[Path]:
        """Returns the libraries and the folders of headers that were named by absolute paths."""
        linked = "".join(self._texts("inputs")).splitlines()
        included = _INCLUDED.findall("\n".join(self.compiles))
        return {Path(path) for path in (*linked, *included) if path.startswith("/")}

    def layouts_of(self, file: Path) -> list[Path]:
        return layouts.versions_of(file, self.folder.glob("linked.*"))
