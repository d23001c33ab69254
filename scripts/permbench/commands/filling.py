"""permbench history --good: measures each commit of a range against its parent."""

from argparse import Namespace
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

from permbench.build import commits, git
from permbench.commands import gating
from permbench.commands.subjects import Builder, BuildError, builder_of, built
from permbench.commands.workshop import scratch_folder
from permbench.errors import PermbenchError, tell
from permbench.render import comparison
from permbench.results import folder as run_folder
from permbench.results.model import Run
from permbench.system import files


class _Side(NamedTuple):
    position: int
    built: Any
    stack: ExitStack


class _Range:
    """The commits from the good one on. It keeps a commit's build for the comparison with the next,
    so that each is built once."""

    def __init__(self, arguments: Namespace, builder: Builder, folder: Path, scratch: Path) -> None:
        self._arguments, self._builder = arguments, builder
        self._folder, self._scratch = folder, scratch
        good, bad = (git.resolve(builder.root, name) for name in (arguments.good, arguments.bad))
        self.line = [good, *(git.commits_between(builder.root, good, bad) if good != bad else [])]
        self._unbuilt: set[int] = set()

    def missing(self, kept: Iterable[Run]) -> list[int]:
        """Returns the commits that no kept result of the same options has measured against an
        earlier one. Those between its two ends count only if they did not build."""
        choices, measured = gating.choices_of(self._arguments), set()
        for run in kept:
            if run.gate and run.gate.base and run.commit and not run.commit.dirty:
                ends = run.gate.base.id, run.commit.id
                if run.gate.choices == choices and set(ends) <= set(self.line):
                    start, end = map(self.line.index, ends)
                    if end == start + 1 or run.gate.has_skipped:
                        measured |= set(range(start + 1, end + 1))
        return [index for index in range(1, len(self.line)) if index not in measured]

    def _side(self, index: int, stack: ExitStack) -> _Side | None:
        if index in self._unbuilt:
            return None
        own = stack.enter_context(ExitStack())
        try:
            return _Side(
                index, own.enter_context(built(self._builder, self.line[index], self._scratch)), own
            )
        except BuildError as error:
            tell(f"skipped {error}", error.detail)
            self._unbuilt.add(index)
            return None

    def _measure(self, old: _Side, new: _Side) -> None:
        builder, rules = self._builder, gating.rules_of(self._arguments)
        base, commit = (commits.at(builder.root, self.line[side.position]) for side in (old, new))
        title = f"{commit.id[:12]} against {base.id[:12]}: {builder.label(new.built)}"
        pairing = gating.Pairing(
            title, builder.label(new.built), base, commit, new.position - old.position
        )
        subjects = builder.subjects(old.built, new.built, rules)
        outcome, _, run = gating.measured(self._arguments, pairing, subjects, rules, [])
        assert run.gate
        run.gate.has_skipped = run.gate.commits > 1
        folder = self._folder / f"{commit.id[:12]}-{run.gate.choices[:6]}"
        while (folder / run_folder.RESULT_FILE).exists():
            folder = folder.with_name(f"{folder.name}+")
        run_folder.save_or_rescue(run, files.output_folder(folder))
        tell(f"{commit.id[:12]}: {comparison.summary_of(outcome.comparisons)}")

    def fill(self, missing: list[int]) -> None:
        with ExitStack() as stack:
            old: _Side | None = None
            for number, index in enumerate(missing, 1):
                tell(f"commit {number} of {len(missing)}")
                if not (new := self._side(index, stack)):
                    continue
                for parent in reversed(range(index)):
                    if old and old.position == parent:
                        break
                    if fresh := self._side(parent, stack):
                        old = self._replaced(old, fresh)
                        break
                try:
                    if old:
                        self._measure(old, new)
                except PermbenchError as error:
                    tell(f"{self.line[index][:12]} could not be measured: {error}", error.detail)
                old = self._replaced(old, new)

    @staticmethod
    def _replaced(old: _Side | None, new: _Side) -> _Side:
        if old:
            old.stack.close()
        return new


def fill(arguments: Namespace, folder: Path, kept: Iterable[Run]) -> None:
    """Saves a result in the folder for each commit that has none among those `kept`."""
    with files.locked(folder, wait=False), scratch_folder() as scratch:
        commit_range = _Range(arguments, builder_of(arguments), folder, scratch)
        missing = commit_range.missing(kept)
        if done := len(commit_range.line) - 1 - len(missing):
            tell(f"{done} of {len(commit_range.line) - 1} commits have their results already")
        commit_range.fill(missing)
