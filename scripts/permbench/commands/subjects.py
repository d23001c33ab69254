"""Builds what `check` and `bisect` compare at a revision: the generators, or a user's programs."""

import re
import shutil
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

from permbench.build import compilers, copies, git, meson, user_build
from permbench.build.revisions import Project
from permbench.build.toolchain import toolchains
from permbench.commands.gating import rules_of
from permbench.commands.workshop import side_of
from permbench.errors import PermbenchError, UnfitBuildError
from permbench.gate.generators import GeneratorSubjects, Side, not_needed
from permbench.gate.paired import Rules, Subjects
from permbench.gate.programs import ProgramSubjects
from permbench.measure.user_program import UserProgram
from permbench.results.names import in_any_settings

WORKING_TREE = "the working tree"


class BuildError(PermbenchError):
    """A revision exists, but could not be built into something to measure."""


class Builder(Protocol):
    """Builds the sides that the gate compares. A side is one revision's generators or programs."""

    root: Path  # the top of the repository

    def build(self, commit: str | None, folder: Path, stack: ExitStack, *, is_base: bool) -> Any:
        """Builds one side from the commit or, without one, from the working tree. The side may use
        the folder, and lasts until the stack is closed. A base is cached apart from the rest."""

    def subjects(self, old: Any | None, new: Any, rules: Rules) -> Subjects[Any]:
        """Pairs two sides for the gate. `old` is None if the base could not be built."""

    def pattern_of(self, name: str) -> str:
        """Returns a regular expression that selects a comparison's benchmark at any commit."""

    def label(self, side: Any) -> str:
        """Describes the side for the title of the verdicts."""


class Generators:
    """The Builder for libperm's generators, or for a user's candidates."""

    def __init__(self, arguments: Namespace) -> None:
        compiler = compilers.identify(arguments.cc or compilers.default_name())
        flags = compilers.with_optimisation(arguments.cflags)
        self._project = Project(compiler, flags, arguments.candidate)
        self.root, self._rules = self._project.root, rules_of(arguments)
        meson.require_tools()

    def build(self, commit: str | None, folder: Path, stack: ExitStack, *, is_base: bool) -> Side:
        if commit is None:
            recipe = self._project.working_tree()
        else:
            copies.make(self.root, commit, folder / "revision")
            recipe = self._project.at(commit, folder / "revision", "base" if is_base else "work")
        skipped = not_needed(recipe, self._rules)
        return side_of(replace(recipe, skipped=skipped, is_exact=True, tools=()), folder)

    def subjects(self, old: Side | None, new: Side, rules: Rules) -> Subjects[Any]:
        return GeneratorSubjects(old, new, rules)

    def pattern_of(self, name: str) -> str:
        return f"^{re.escape(name.rpartition('/')[0])}/"

    def label(self, side: Side) -> str:
        return side.launcher.build.label


class UserPrograms:
    """The Builder for a user's Google Benchmark programs."""

    def __init__(
        self, arguments: Namespace, compiler_names: list[str] | None, flag_sets: list[str] | None
    ) -> None:
        self._repository = user_build.Repository(arguments.build, arguments.program)
        self._toolchain, *others = toolchains(compiler_names, flag_sets)
        if others:
            raise PermbenchError(
                "this takes one compiler and one set of flags; 'permbench run' compares several"
            )
        self._arguments = arguments.program_arguments
        self.root = self._repository.root

    def build(
        self, commit: str | None, folder: Path, stack: ExitStack, *, is_base: bool
    ) -> list[UserProgram]:
        """Builds the programs. A commit may lack some, whose benchmarks it then lacks."""
        built = stack.enter_context(
            self._repository.built(commit, self._toolchain, is_kept=is_base)
        )
        paths = self._repository.programs
        present = [path for path in paths if not commit or (built.top / path).exists()]
        return [UserProgram(path, self._arguments, folder, built) for path in present or paths]

    def subjects(
        self, old: list[UserProgram] | None, new: list[UserProgram], rules: Rules
    ) -> Subjects[Any]:
        return ProgramSubjects(old or [], new, rules)

    def pattern_of(self, name: str) -> str:
        return in_any_settings(name)

    def label(self, side: list[UserProgram]) -> str:
        chosen = [self._toolchain.describe().label] if self._toolchain.variables() else []
        return ", ".join([*(program.label for program in side), *chosen])


def builder_of(arguments: Namespace) -> Builder:
    if not arguments.program:
        return Generators(arguments)
    compiler, flags = ([option] if option else None for option in (arguments.cc, arguments.cflags))
    return UserPrograms(arguments, compiler, flags)


@contextmanager
def built(
    builder: Builder, revision: str | None, scratch: Path, *, is_base: bool = False
) -> Iterator[Any]:
    """Builds a side in a folder of its own, and removes that afterwards."""
    commit = revision and git.resolve(builder.root, revision)
    what = re.sub(r"^([0-9a-f]{12})[0-9a-f]{28,}$", r"\1", revision) if revision else WORKING_TREE
    folder = Path(tempfile.mkdtemp(dir=scratch))
    with ExitStack() as stack:
        stack.callback(shutil.rmtree, folder, ignore_errors=True)
        try:
            side = builder.build(commit, folder, stack, is_base=is_base)
        except UnfitBuildError:
            raise
        except PermbenchError as error:
            raise BuildError(f"{what}: {error}", error.detail) from None
        yield side
