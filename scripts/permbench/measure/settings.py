"""What a `permbench run` was asked to do."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from permbench.build import workloads
from permbench.published import PUBLISHED_N, QUICK_N


@dataclass(frozen=True)
class Settings:
    """The one record of a run's options. commands/run.py makes it from the command line, with the
    defaults filled in, and nothing changes it afterwards."""

    # These say what is built. Each compiler is combined with each set of flags.
    compilers: list[str] | None = None
    flag_sets: list[str] | None = None
    pgo: bool = False  # Each of those is also built with a profile.
    jobs: int | None = None  # the most compilers at once
    candidates: Sequence[Path] = ()
    workloads: Sequence[str] = ("barrier",)  # Each is a built-in name or the path of a file.

    # These name the user's own programs, which are then timed in place of the generators.
    programs: Sequence[Path] = ()
    build_command: str | None = None
    program_arguments: Sequence[str] = ()

    # These say what is timed, and how.
    sizes: Sequence[int] = (PUBLISHED_N,)
    threads: Sequence[int] = (1,)
    pattern: re.Pattern[str] | None = None
    grid: bool = False  # Also time the article's code unoptimised, which is one cell of the grid.
    whole_grid: bool = False  # Time the other cells too.
    grid_n: int = QUICK_N
    quick: bool = False
    rounds: int | None = None  # Without it, the time budget decides.

    # These say where the output goes, and how much of it is printed.
    command: str = ""  # the command line, for the report
    out: Path | None = None
    all_tables: bool = False

    @property
    def workload_names(self) -> list[str]:
        """The names by which the output knows the workloads, each one once."""
        return list(dict.fromkeys(map(workloads.name_of, self.workloads)))
