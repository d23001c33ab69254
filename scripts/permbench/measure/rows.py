"""The benchmarks of a user's programs. A sample is one row of a pass over the program's suite."""

import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from permbench.errors import PermbenchError
from permbench.measure.scheduler import Round
from permbench.measure.suite_pass import Lockstep, Manner, Pass
from permbench.measure.user_program import UserProgram
from permbench.results import names
from permbench.results.cases import case_of
from permbench.results.model import GOOGLE_BENCHMARK, LAYOUTS, Measurement, Method, Series

SHORT_S, LONG_S = 0.001, 0.01  # the least time of a sample
_ATTEMPTS = 2  # times as long, with the shorter runs in which the library finds its iterations
_THREADS = re.compile(r"/threads:(\d+)(?=/|$)")


class Care(IntEnum):
    """What a benchmark may need before a sample. Each costs more than the one before."""

    NONE = 0
    WARM_UP = 1  # its first call may build a table
    PREDECESSORS = 2  # also the benchmarks before it, whose data it may read


@dataclass(eq=False)
class Row:
    measurement: Measurement
    program: UserProgram
    listed: str  # the program's name for it
    place: int  # among those of that name
    position: int  # in the order of all
    suite: dict[str, "Row"]  # the rows of its build that may run
    lockstep: Lockstep
    min_time_s: float = LONG_S
    care: Care = Care.PREDECESSORS
    cost_s: float = _ATTEMPTS * LONG_S  # of its last sample
    period: int = 1

    @property
    def needs_all_cores(self) -> bool:
        """Any other row has them too, but starts its turn on the round's core."""
        return self.measurement.case.threads > 1

    @property
    def _manner(self) -> Manner:
        layout = len(self.measurement.samples_s) % self.measurement.layouts
        return Manner(self.min_time_s, self.care >= Care.WARM_UP, layout)

    def anew(self, min_time_s: float, care: Care) -> "Row":
        """The same benchmark, with samples of its own."""
        cost_s = max(self.cost_s, _ATTEMPTS * min_time_s)
        return replace(
            self,
            measurement=self.measurement.empty(),
            min_time_s=min_time_s,
            care=care,
            cost_s=cost_s,
        )

    def _new_pass(self, current: Round) -> Pass:
        """For all of the round's rows that are taken alike."""
        rows = [each for each in current.benchmarks if isinstance(each, Row)]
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
        """The real time of one iteration."""
        shared = current.shared((self.program, self._manner), lambda: self._new_pass(current))
        found = shared.result(self.listed, self.place, current.core)
        self.cost_s = shared.cost_s[self.listed]
        if found.error:
            raise PermbenchError(f"it reported an error: {found.error}")
        seconds = statistics.median(found.samples_s) if found.samples_s else found.summary_s
        if not seconds:
            self.measurement.skipped = True
            raise PermbenchError("skipped" if found.skipped else "below the clock's resolution")
        return seconds


def of_builds(
    builds: Sequence[Sequence[UserProgram]], pattern: re.Pattern[str] | None, lockstep: Lockstep
) -> list[dict[str, Row]]:
    """Each build's, by the program's own names. A name that stands twice in a program gets a
    number, and one that stands in two programs gets the program in front."""
    programs = [program for build in builds for program in build]
    owners = defaultdict(set)  # the labels of the programs that have each name
    for program in programs:
        for listed in program.names:
            owners[program.without_places(listed)].add(program.label)
    layouts = LAYOUTS if any(program.mirror.has_layouts for program in programs) else 1
    found: list[dict[str, Row]] = [{} for _ in builds]
    for index, (build, suite) in enumerate(zip(builds, found, strict=True)):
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
    if not any(found):
        known = dict.fromkeys(name for program in programs for name in program.names)
        some = ", ".join(list(known)[:5])
        raise PermbenchError(
            f"--filter {pattern.pattern!r} matches no benchmark; the first are {some}"
            if pattern and some
            else "the program lists no benchmarks"
        )
    return found
