"""Runs a user's build command in a copy of their repository."""

import itertools
import re
import shlex
import tempfile
from dataclasses import dataclass
from pathlib import Path

from permbench.build import compilers, copies, flag_records, git
from permbench.build.compilers import Compiler
from permbench.errors import PermbenchError, tell
from permbench.results.model import Build
from permbench.system import process

OWN_BUILD = "own build"
_MOST_LINES = 200
_CPP_STANDARD, _C_STANDARD = re.compile(r"-std=\w+\+\+"), re.compile(r"-std=(?!\w+\+\+)")


@dataclass(frozen=True)
class Toolchain:
    """What is not chosen is left to the build."""

    compiler: Compiler | None = None
    flags: tuple[str, ...] = ()

    def describe(self) -> Build:
        flags = shlex.join(map(flag_records.shareable, self.flags))
        if self.compiler is None:
            return Build(OWN_BUILD, flags)
        return Build(self.compiler.label, flags, self.compiler.cpp_label)

    def variables(self) -> dict[str, str]:
        found = {}
        if self.compiler:
            found["CC"] = shlex.join(self.compiler.command)
            found["CXX"] = shlex.join(self.compiler.cpp_command)
        if self.flags:
            for name, foreign in (("CFLAGS", _CPP_STANDARD), ("CXXFLAGS", _C_STANDARD)):
                found[name] = shlex.join(flag for flag in self.flags if not foreign.match(flag))
        return found


def toolchains(compiler_names: list[str] | None, flag_sets: list[str] | None) -> list[Toolchain]:
    """Each compiler with each set of flags."""
    chosen: list[Compiler | None] = [*compilers.named(compiler_names)] if compiler_names else [None]
    flags = dict.fromkeys(map(compilers.with_optimisation, flag_sets or [])) or {(): None}
    return list(itertools.starmap(Toolchain, itertools.product(chosen, flags)))


class Repository:
    """The one around the current folder."""

    def __init__(self, command: str, programs: list[Path]) -> None:
        process.require("git")
        try:
            self.root = git.top_of(Path.cwd())
        except PermbenchError as error:
            raise PermbenchError(f"--build works in a copy of your repository; {error}") from None
        self._command = command
        self.programs = [self._from_top(each) for each in programs]

    def _from_top(self, program: Path) -> Path:
        inside = (self.root / program).parent.resolve() / program.name
        if not inside.is_relative_to(self.root):
            raise PermbenchError(
                f"with --build, --program is a path from the top of the repository, not {program}"
            )
        return inside.relative_to(self.root) if program.is_absolute() else program

    def built(self, commit: str | None, toolchain: Toolchain, scratch: Path, what: str) -> Path:
        """A new copy, in which the command has run. Without a commit, of the working tree."""
        copy = Path(tempfile.mkdtemp(dir=scratch), self.root.name)
        copies.make(self.root, commit, copy)
        tell(f"building {what}")
        environment = process.users_environment() | toolchain.variables() | {"PWD": str(copy)}
        shell = ["/bin/sh", "-c", f"exec 2>&1; {self._command}"]
        done = process.run_unwatched(shell, environment, copy)
        if done and done.status:
            lines = re.sub(r"\x1b\[[\d;]*[mK]", "", done.messages).splitlines()
            cut = [f"({len(lines) - _MOST_LINES} lines before these)"] * (len(lines) > _MOST_LINES)
            shown = "\n".join(cut + lines[-_MOST_LINES:]).replace(f"{copy}/", "")
            raise PermbenchError(f"the build {process.ending(done.status)}", shown)
        return copy
