"""The benchmarks of a user's programs. A sample is one row of a pass over the program's suite."""

import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from permbench.errors import PermbenchError
from permbench.measure.rounds import Round
from permbench.measure.suite_pass import Lockstep, Manner, Pass
from permbench.measure.user_program import UserProgram
from permbench.results import names
from permbench.results.cases import case_of
from permbench.results.model import GOOGLE_BENCHMARK, LAYOUTS, Measurement, Method, Series

SHORT_S, LONG_S = 0.001, 0.01  # the two choices for the least time of a sample
# A sample costs about this many times its least time, because Google Benchmark first makes shorter
# runs to find the number of iterations.
_ATTEMPTS = 2
_THREADS = re.compile(r"/threads:(\d+)(?=/|$)")


class Care(IntEnum):
    """What has to run before a benchmark's sample. Each level costs more than the one before."""

    NONE = 0
    WARM_UP = 1  # one untimed call, since the first call may build a table
    PREDECESSORS = 2  # also the benchmarks before it, whose data it may read


@dataclass(eq=False)
class Row:
    """One benchmark of a user's program in one build, in the form that the scheduler samples."""

    measurement: Measurement
    program: UserProgram
    listed: str  # the program's name for it
    place: int  # its index among the program's benchmarks of that name
    position: int  # its index in `suite`
    suite: dict[str, "Row"]  # the rows of its build that may run
    lockstep: Lockstep
    min_time_s: float = LONG_S
    care: Care = Care.PREDECESSORS
    cost_s: float = _ATTEMPTS * LONG_S  # how long its last sample took
    takes_turns = False  # its program does that for it

    @property
    def needs_all_cores(self) -> bool:
        """Whether the benchmark has threads. No row is pinned, but one without threads starts its
        turn on the round's core."""
        return self.measurement.case.threads > 1

    @property
    def _manner(self) -> Manner:
        layout = len(self.measurement.samples_s) % self.measurement.layouts
        return Manner(self.min_time_s, self.care >= Care.WARM_UP, layout)

    def anew(self, min_time_s: float, care: Care) -> "Row":
        """Returns a row for the same benchmark, with these settings and no samples yet."""
        cost_s = max(self.cost_s, _ATTEMPTS * min_time_s)
        return replace(
            self,
            measurement=self.measurement.empty(),
            min_time_s=min_time_s,
            care=care,
            cost_s=cost_s,
        )

    def _new_pass(self, current: Round) -> Pass:
        """Creates one pass for all of the round's rows that share this row's program and manner. It
        includes the earlier benchmarks that any of them needs."""
        rows = [row for row in current.benchmarks if isinstance(row, Row)]
        rows = [row for row in rows if (row.program, row._manner) == (self.program, self._manner)]
        last = max((row.position for row in rows if row.care == Care.PREDECESSORS), default=-1)
        rows += [
            row
            for row in self.suite.values()
            if row.program is self.program and row.position < last
            and (self.program, row.listed) not in self.lockstep.crashed
        ]  # fmt: skip
        return Pass(self.program, {row.listed for row in rows}, self._manner, self.lockstep)

    def sample(self, current: Round) -> float:
        """Returns the wall-clock time of one iteration."""
        shared = current.shared((self.program, self._manner), lambda: self._new_pass(current))
        series = shared.result(self.listed, self.place, current.core)
        self.cost_s = shared.cost_s[self.listed]
        if series.error:
            raise PermbenchError(f"it reported an error: {series.error}")
        seconds = statistics.median(series.samples_s) if series.samples_s else series.summary_s
        if not seconds:
            self.measurement.skipped = True
            raise PermbenchError("skipped" if series.skipped else "below the clock's resolution")
        return seconds


def of_builds(
    builds: Sequence[Sequence[UserProgram]], pattern: re.Pattern[str] | None, lockstep: Lockstep
) -> list[dict[str, Row]]:
    """Returns each build's rows that match the pattern, by name.

    A name that occurs twice in a program gets a number. One that occurs in two programs gets the
    program's label in front.
    """
    programs = [program for build in builds for program in build]
    owners = defaultdict(set)  # the labels of the programs that have each name
    for program in programs:
        for listed in program.names:
            owners[program.without_places(listed)].add(program.label)
    layouts = LAYOUTS if any(program.mirror.has_layouts for program in programs) else 1
    suites: list[dict[str, Row]] = [{} for _ in builds]
    for index, (build, suite) in enumerate(zip(builds, suites, strict=True)):
        for program in build:
            places, shown = Counter[str](), list(map(program.without_places, program.names))
            numbered = names.number_repeats(list(map(Series, shown)))
            for listed, plain, series in zip(program.names, shown, numbered, strict=True):
                is_ambiguous = len(owners[plain]) > 1 and max(map(len, builds)) > 1
                name = f"{program.label}: {series.name}" if is_ambiguous else series.name
                threads = max(map(int, ["1", *_THREADS.findall(listed)]))
                case = case_of(name, "program", "", program.path.name, 1, threads)
                if not pattern or pattern.search(plain) or pattern.search(name):
                    timed = Measurement(
                        case, index, GOOGLE_BENCHMARK, method=Method.ROW, layouts=layouts
                    )
                    suite[name] = Row(
                        timed, program, listed, places[listed], len(suite), suite, lockstep
                    )
                places[listed] += 1
    if not any(suites):
        known = dict.fromkeys(name for program in programs for name in program.names)
        some = ", ".join(list(known)[:5])
        raise PermbenchError(
            f"--filter {pattern.pattern!r} matches no benchmark; the first are {some}"
            if pattern and some
            else "the program lists no benchmarks"
        )
    return suites
