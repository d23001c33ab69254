"""Runs the programs of one build. All measuring goes through here, so tests can replace it."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from permbench.build import flag_records
from permbench.build.recipe import Binaries
from permbench.errors import PermbenchError
from permbench.measure.harness import STEADY_BASELINE, Catalog, Harness
from permbench.measure.server import Server, time_limit
from permbench.results import load as results
from permbench.results.cases import CandidateCase, Case, Kernel, Operation
from permbench.results.model import BASELINE, ExchangeCount
from permbench.system import files, process

# At this n, the exchanges per permutation have settled to five digits, and counting them takes a
# moment instead of a minute.
_LARGEST_COUNTED_N = 10


@dataclass(frozen=True)
class Extras:
    """What a harness is started with, besides the usual contenders."""

    candidate: int | None = None  # the index of a user's generator
    grid: bool = False  # the listings under each of the article's possible conditions
    counted: bool = False  # use the copy of the candidate's timed code that counts its visits


USUAL = Extras()


class Launcher:
    """The programs of one build: the harness in each layout, `perm` and `perm-count`."""

    def __init__(self, binaries: Binaries) -> None:
        self.build = binaries.build
        self.folder = binaries.folder
        self.own_work = binaries.own_work
        self._binaries = binaries

    def command(self, layout: int = 0, extras: Extras = USUAL) -> list[str | Path]:
        """Returns the command that starts a harness. Raises if its candidate did not compile."""
        command: list[str | Path] = [self._binaries.harness(layout, grid=extras.grid), "--serve"]
        if extras.candidate in self._binaries.candidate_errors:
            raise self._binaries.candidate_errors[extras.candidate]
        if extras.candidate is not None:
            pattern = self._binaries.candidate_pattern(
                extras.candidate, layout, counted=extras.counted
            )
            command.append(f"--candidate={pattern}")
        return command

    def harness(
        self,
        layout: int = 0,
        extras: Extras = USUAL,
        core: int | None = None,
        group: int | None = None,
    ) -> Harness:
        return Harness(Server(self.command(layout, extras), core, group))

    @contextmanager
    def renewed(self, layout: int) -> Iterator[int]:
        """Replaces the layout's programs with copies, and yields a process group to run in."""
        harnesses = [self._binaries.harness(layout, grid=grid) for grid in (False, True)]
        for program in [*filter(Path.exists, harnesses), *self.folder.glob(f"*-{layout}.so")]:
            files.put_fresh_copy(program, program, self.folder / "copy")
        with process.new_group() as group:
            yield group

    def flags(self, case: Case, extras: Extras = USUAL) -> list[str]:
        """Returns the compiler flags of the file that holds the contender's hot loop."""
        name, cell = case.plain_generator, case.conditions
        stem, unit = name.replace("-", "_"), ""
        if cell:
            unit = "cell-" + cell.replace(":", "_").replace("-", "_").replace("__", "_")
        elif isinstance(case, CandidateCase):
            stem, unit = "adapter", f"candidate-{extras.candidate}-"
        elif name == STEADY_BASELINE:
            stem, unit = BASELINE.replace("-", "_"), "steady-baseline"
        elif name == BASELINE:
            unit = case.workload
        elif isinstance(case, Kernel):
            stem = f"kernel_{self.build.isa}"
        elif isinstance(case, Operation):
            stem = "operations"
        return flag_records.flags_of(self._binaries.commands, stem, unit)

    def under_hyperfine(self, case: Case, expected_s: float, core: int | None) -> float:
        """Returns the wall-clock time of one `perm run`, after checking that it printed n!."""
        timed = shlex.join(["./perm", "run", case.generator, str(case.n)])
        export, answer = self.folder / "hyperfine.json", self.folder / "answer"
        # -N avoids the shell. hyperfine would subtract its start-up, which can leave a time of 0.
        options = "-N", "--runs=1", "--style=none", f"--output={answer}", f"--export-json={export}"
        done = process.run(
            ["hyperfine", *options, timed],
            timeout=time_limit(expected_s),
            cwd=self.folder,
            core=core,
        )
        if done.status:
            raise PermbenchError(f"hyperfine {process.ending(done.status)}", done.messages)
        if answer.read_text().strip() != str(case.items):
            raise PermbenchError(f"{timed} did not print {case.items}")
        (series,) = results.load(export).series
        if not any(series.samples_s):
            raise PermbenchError("hyperfine gave no time")
        return series.samples_s[0]

    def count_exchanges(self, n: int) -> list[ExchangeCount]:
        n = min(n, _LARGEST_COUNTED_N)
        lines = (process.output_of(self.folder / "perm-count", str(n)) or "").splitlines()
        return [
            ExchangeCount(name, n, int(permutations), int(exchanges))
            for name, permutations, exchanges in map(str.split, lines)
        ]

    def sequence_of_four(self, generator: str) -> list[str]:
        """Returns the permutations of four elements in the generator's order, such as "1243"."""
        listing = process.output_of(self.folder / "perm", "list", "4", "--generator", generator)
        return (listing or "").replace(" ", "").splitlines()


def catalog_of(launcher: Launcher, layout: int = 0, extras: Extras = USUAL) -> Catalog:
    """Starts a harness just to ask what it can run."""
    with launcher.harness(layout, extras) as harness:
        return harness.catalog()
