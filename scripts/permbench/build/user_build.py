"""Runs a user's build command in a copy of their repository."""

import itertools
import re
import shlex
import tempfile
from dataclasses import dataclass
from pathlib import Path

from permbench.build import compilers, copies, flag_records, git
from permbench.build.compilers import Compiler
from permbench.build.layouts import Linker
from permbench.errors import PermbenchError, tell
from permbench.results.model import Build
from permbench.system import process
from permbench.text import without_colours

OWN_BUILD = "own build"  # the label of a build that chooses its compiler itself
_MOST_LINES = 200  # how much of a failed build's output is shown
_CPP_STANDARD, _C_STANDARD = re.compile(r"-std=\w+\+\+"), re.compile(r"-std=(?!\w+\+\+)")


@dataclass(frozen=True)
class Toolchain:
    """The compiler and flags to impose on a user's build. Whichever is not given is left to the
    build."""

    compiler: Compiler | None = None
    flags: tuple[str, ...] = ()

    def describe(self) -> Build:
        flags = shlex.join(map(flag_records.shareable, self.flags))
        if self.compiler is None:
            return Build(OWN_BUILD, flags)
        return Build(self.compiler.label, flags, self.compiler.cpp_label)

    def variables(self) -> dict[str, str]:
        """Returns the environment variables that pass the choices to the build."""
        settings = {}
        if self.compiler:
            settings["CC"] = shlex.join(self.compiler.command)
            settings["CXX"] = shlex.join(self.compiler.cpp_command)
        if self.flags:
            for name, unwanted in (("CFLAGS", _CPP_STANDARD), ("CXXFLAGS", _C_STANDARD)):
                settings[name] = shlex.join(flag for flag in self.flags if not unwanted.match(flag))
        return settings


def toolchains(compiler_names: list[str] | None, flag_sets: list[str] | None) -> list[Toolchain]:
    """Returns a toolchain for each combination of a compiler and a set of flags."""
    chosen: list[Compiler | None] = [*compilers.named(compiler_names)] if compiler_names else [None]
    flags = dict.fromkeys(map(compilers.with_optimisation, flag_sets or [])) or {(): None}
    return list(itertools.starmap(Toolchain, itertools.product(chosen, flags)))


@dataclass(frozen=True)
class Built:
    """A copy of the repository in which the build command has run."""

    top: Path
    linker: Linker


class Repository:
    """The user's git repository around the current folder, with the command that builds it and the
    benchmark programs that this makes."""

    def __init__(self, command: str, programs: list[Path]) -> None:
        process.require("git")
        try:
            self.root = git.top_of(Path.cwd())
        except PermbenchError as error:
            raise PermbenchError(f"--build works in a copy of your repository; {error}") from None
        self._command = command
        self.programs = list(dict.fromkeys(map(self._from_top, programs)))

    def _from_top(self, program: Path) -> Path:
        """Returns the program's path relative to the top of the repository, which it must lie
        in."""
        inside = (self.root / program).parent.resolve() / program.name
        if not inside.is_relative_to(self.root):
            raise PermbenchError(
                f"with --build, --program is a path from the top of the repository, not {program}"
            )
        return inside.relative_to(self.root) if program.is_absolute() else program

    def built(self, commit: str | None, toolchain: Toolchain, scratch: Path) -> Built:
        """Builds a commit in a new copy under `scratch`. Without a commit, it builds the working
        tree."""
        copy = Path(tempfile.mkdtemp(dir=scratch), self.root.name)
        copies.make(self.root, commit, copy)
        with_toolchain = f" with {toolchain.describe().label}" * bool(toolchain.variables())
        tell(f"building {commit[:12] if commit else 'the working tree'}{with_toolchain}")
        compiler = compilers.command_of(toolchain.compiler)
        linker = Linker(Path(tempfile.mkdtemp(dir=scratch), "linker"), compiler, self.programs)
        environment = process.users_environment() | toolchain.variables() | linker.variables()
        environment["PWD"] = str(copy)
        shell = ["/bin/sh", "-c", f"exec 2>&1; {self._command}"]
        finished = process.run_to_files(shell, environment, copy)
        if finished and finished.status:
            lines = without_colours(finished.messages).splitlines()
            if len(lines) > _MOST_LINES:
                lines = [f"({len(lines) - _MOST_LINES} lines before these)", *lines[-_MOST_LINES:]]
            shown = "\n".join(lines).replace(f"{copy}/", "")
            raise PermbenchError(f"the build {process.ending(finished.status)}", shown)
        return Built(copy, linker)
