"""What determines one build of the benchmarks, and what comes of it."""

import shlex
from dataclasses import dataclass, field
from pathlib import Path

from permbench.build import flag_records, sources
from permbench.build.candidates import Candidate
from permbench.build.compilers import Compiler
from permbench.build.profiles import Training
from permbench.build.workloads import Inlined, Workload
from permbench.errors import PermbenchError
from permbench.results.model import LAYOUTS, Build

_BENCH, _GRID = "perm-bench", "perm-conditions"
PERM, PERM_COUNT = "perm", "bench/perm-count"
# In a compiler flag, this placeholder stands for the recipe's `revision` folder. That folder has a
# new path each time, and flags are part of the cache key, so the real path would defeat the cache.
IN_REVISION = "<revision>"


def _in_layout(program: str, layout: int) -> str:
    """Returns the program's file name in a layout: perm-bench, perm-bench-1 and so on."""
    return f"{program}-{layout % LAYOUTS}".removesuffix("-0")


@dataclass(frozen=True)
class Recipe:
    """Everything that determines one build of the benchmarks."""

    tree: sources.Tree
    compiler: Compiler
    flags: tuple[str, ...]
    # Part of the cache key. Builds that alternate, such as an old and a new revision, have
    # different roles, so that neither overwrites the other's cached folder.
    role: str = "work"
    candidates: tuple[Candidate, ...] = ()
    code_shift: int = 0  # for calibration: the bytes to move the timed code by
    extra_work: str = ""  # for calibration: NAME:PERCENT, a contender to slow down
    grid: bool = False  # whether to build the article's code unoptimised too
    whole_grid: bool = False  # and also under all the other conditions that it leaves unstated
    revision: Path | None = None  # a folder with the candidates' repository at some commit
    workloads: tuple[Workload, ...] = ()
    skipped: frozenset[str] = frozenset()  # the generators and workloads that need not be built
    # Whether they must not be. A profile, and the two sides of a gate, need exactly the same code.
    is_exact: bool = False
    tools: tuple[str, ...] = (PERM, PERM_COUNT)  # the further programs that are wanted
    trainings: tuple[Training, ...] = ()  # if there are any, it is optimised by their profile

    def harnesses(self) -> list[str]:
        """Returns the build targets of the timing programs, in every layout."""
        programs = [_BENCH, _GRID] if self.grid else [_BENCH]
        return [
            f"bench/harness/{_in_layout(program, layout)}"
            for program in programs
            for layout in range(LAYOUTS)
        ]

    def environment(self) -> dict[str, str]:
        """Returns the variables for Meson, whose build runs isolating.py."""
        return self.compiler.for_meson() | {"PYTHONPATH": str(Path(__file__).parents[2])}

    def describe(self) -> Build:
        """Returns the record of this build for a result file."""
        flags = shlex.join(flag_records.shareable(flag) for flag in self.flags)
        flags += " +pgo" * bool(self.trainings)
        return Build(self.compiler.label, flags, self.compiler.cpp_label)


@dataclass
class OwnWork:
    """The outcome of compiling the user's workloads for one build, by the workloads' names."""

    files: dict[str, Inlined] = field(default_factory=dict)
    errors: dict[str, PermbenchError] = field(default_factory=dict)
    # The pairs of contender and workload that cannot run, since the contender is C++ and the
    # workload does not compile as C++.
    left_out: set[tuple[str, str]] = field(default_factory=set)

    @property
    def keys(self) -> dict[str, str]:
        """Maps each workload's name to the name by which perm-bench knows it."""
        return {name: file.key for name, file in self.files.items()}


@dataclass
class Binaries:
    """The programs of one finished build. They are private copies, because another run may rebuild
    the cached folder while this one measures."""

    folder: Path
    build: Build
    candidate_errors: dict[int, PermbenchError] = field(default_factory=dict)
    commands: flag_records.Commands = field(default_factory=list)
    own_work: OwnWork = field(default_factory=OwnWork)

    def harness(self, layout: int = 0, *, grid: bool = False) -> Path:
        return self.folder / _in_layout(_GRID if grid else _BENCH, layout)

    def candidate_pattern(self, index: int, layout: int = 0, *, counted: bool = False) -> Path:
        """Returns the path of a candidate's shared libraries, with a star in place of the
        workload's name. The `counted` version counts the candidate's visits."""
        return self.folder / f"candidate-{index}-*-{'counted' if counted else layout % LAYOUTS}.so"
