"""What `check` and `bisect` build and judge: generators, or a user's programs."""

import re
import shutil
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol

from permbench.build import compilers, git, meson, user_build
from permbench.build.meson import Recipe
from permbench.build.revisions import Project
from permbench.commands.workshop import scheduler_for, side_of, with_progress
from permbench.errors import PermbenchError
from permbench.gate import evidence, paired
from permbench.gate.paired import Outcome, Rules, Side
from permbench.gate.user_programs import ProgramGate
from permbench.measure.user_program import UserProgram
from permbench.results.model import LAYOUTS
from permbench.results.names import in_any_settings

WORKING_TREE = "the working tree"


class Subject(Protocol):
    root: Path  # of the repository
    layouts: int

    def built(self, revision: str | None, role: str) -> AbstractContextManager[Any]:
        """Without a revision, the working tree. The role is "base" or "work"."""

    def judge(self, old: Any, new: Any, rules: Rules) -> Outcome: ...

    def narrowed(self, rules: Rules, names: list[str]) -> Rules:
        """To the benchmarks of those comparisons."""

    def label(self, side: Any) -> str: ...

    def notes(self, outcome: Outcome) -> list[str]: ...


def _short(revision: str | None) -> str:
    return re.sub(r"^([0-9a-f]{12})[0-9a-f]{28,}$", r"\1", revision) if revision else WORKING_TREE


@dataclass(frozen=True)
class _Built:
    recipe: Recipe
    side: Side


class Generators:
    layouts = LAYOUTS

    def __init__(self, arguments: Namespace, scratch: Path) -> None:
        compiler = compilers.identify(arguments.cc or compilers.default_name())
        flags = compilers.with_optimisation(arguments.cflags)
        self._project = Project(compiler, flags, arguments.candidate)
        self._scratch = scratch
        self.root = self._project.root
        meson.require_tools()

    @contextmanager
    def built(self, revision: str | None, role: str) -> Iterator[_Built]:
        project = self._project
        recipe = project.at(revision, self._scratch, role) if revision else project.working_tree()
        yield _Built(recipe, side_of(recipe, self._scratch, _short(revision)))

    def judge(self, old: _Built, new: _Built, rules: Rules) -> Outcome:
        with (
            scheduler_for(new.recipe) as scheduler,
            with_progress(scheduler, "checking (at most)", rules.budget_s) as shown,
        ):
            return paired.compare_builds(old.side, new.side, rules, shown)

    def narrowed(self, rules: Rules, names: list[str]) -> Rules:
        stems = "|".join(re.escape(name.rpartition("/")[0]) for name in names)
        return replace(rules, pattern=re.compile(f"^({stems})/"))

    def label(self, side: _Built) -> str:
        return side.side.programs.build.label

    def notes(self, outcome: Outcome) -> list[str]:
        return [evidence.add_counts(outcome)]


def judge_programs(old: Sequence[UserProgram], new: Sequence[UserProgram], rules: Rules) -> Outcome:
    gate = ProgramGate(old, new, rules)
    with (
        scheduler_for() as scheduler,
        with_progress(
            gate.timed_by(scheduler), "checking (at most)", rules.budget_s, gate.progress
        ) as shown,
    ):
        return Outcome(gate.decide(shown), {}, gate.warnings())


class UserPrograms:
    layouts = 1

    def __init__(self, arguments: Namespace, scratch: Path) -> None:
        self._repository = user_build.Repository(arguments.build, arguments.program)
        choices = ([each] if each else None for each in (arguments.cc, arguments.cflags))
        self._toolchain, *others = user_build.toolchains(*choices)
        if others:
            raise PermbenchError("the gate takes one compiler; 'permbench run' compares several")
        self._arguments = arguments.program_arguments
        self._scratch = scratch
        self.root = self._repository.root

    @contextmanager
    def built(self, revision: str | None, role: str) -> Iterator[list[UserProgram]]:
        """The base may lack a program, whose benchmarks are then added."""
        commit, what = revision and git.resolve(self.root, revision), _short(revision)
        folder = self._scratch / role
        folder.mkdir()
        try:
            try:
                copy = self._repository.built(commit, self._toolchain, folder, what)
                programs = [
                    UserProgram(copy / path, str(path), copy, self._arguments, folder)
                    for path in dict.fromkeys(self._repository.programs)
                    if role != "base" or (copy / path).exists()
                ]
            except PermbenchError as error:
                raise PermbenchError(f"{what}: {error}", error.detail) from None
            yield programs
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def judge(self, old: list[UserProgram], new: list[UserProgram], rules: Rules) -> Outcome:
        return judge_programs(old, new, rules)

    def narrowed(self, rules: Rules, names: list[str]) -> Rules:
        return replace(rules, pattern=re.compile("|".join(map(in_any_settings, names))))

    def label(self, side: list[UserProgram]) -> str:
        chosen = [self._toolchain.describe().label] * bool(self._toolchain.variables())
        return ", ".join([*(each.label for each in side), *chosen])

    def notes(self, outcome: Outcome) -> list[str]:
        return outcome.warnings


def subject_of(arguments: Namespace, scratch: Path) -> Subject:
    return (UserPrograms if arguments.program else Generators)(arguments, scratch)


def rules_of(arguments: Namespace) -> Rules:
    return Rules(
        arguments.threshold,
        arguments.budget,
        arguments.filter,
        arguments.n,
        bool(arguments.candidate),
    )
