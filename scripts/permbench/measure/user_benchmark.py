"""One benchmark of a user's program, as a subject of the scheduler."""

import re
import statistics
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass

from permbench.errors import PermbenchError
from permbench.measure.scheduler import Round
from permbench.measure.server import time_limit
from permbench.measure.user_program import UserProgram
from permbench.results import names
from permbench.results.cases import (
    case_of,
)
from permbench.results.model import GOOGLE_BENCHMARK, Measurement, Method, Series

# Google Benchmark's own marks for work that is not, or may not be, on the calling thread alone.
_THREADS = re.compile(r"/threads:(\d+)(?=/|$)")
_OTHER_CLOCK = re.compile(r"/(real|manual|process)_time(?=/|$)")
_SHORTEST_S = 0.001  # a name rounds its min_time to this

_Found = dict["UserBenchmark", Series | PermbenchError]


@dataclass(eq=False)
class UserBenchmark:
    measurement: Measurement
    program: UserProgram
    listed: str  # the program's name for it
    place: int  # among those of that name
    batch: tuple["UserBenchmark", ...] = ()  # all that share its process in this round
    cost_s: float = 0  # of its last sample, with its share of the program's start
    spent_s: float = 0
    waited_s: float = 0  # the whole time of its processes

    @property
    def needs_all_cores(self) -> bool:
        return self.measurement.case.threads > 1 or bool(_OTHER_CLOCK.search(self.listed))

    @property
    def timed_s(self) -> float:
        """How long Google Benchmark's clock runs for one sample, at least."""
        fixed = self.program.settings | names.run_settings(self.listed)
        iteration_s = self.measurement.samples_s[-1] if self.measurement.samples_s else 0
        least_s = fixed["min_time"] + fixed.get("min_warmup_time", 0)
        once_s = max(least_s, fixed.get("iterations", 1) * iteration_s, _SHORTEST_S)
        return max(fixed.get("repeats", 1), 1) * once_s

    def sample(self, current: Round) -> float:
        """The real time of one iteration."""
        current.shared(self.program, self.program.renewed)
        found = current.shared(self.batch, lambda: nullcontext(_run(self.batch)))[self]
        if isinstance(found, PermbenchError):
            raise found
        if found.error:
            raise PermbenchError(f"it reported an error: {found.error}")
        seconds = statistics.median(found.samples_s) if found.samples_s else found.summary_s
        if not seconds:
            self.measurement.skipped = True
            raise PermbenchError("skipped" if found.skipped else "below the clock's resolution")
        return seconds


def _run(batch: Sequence[UserBenchmark]) -> _Found:
    """A process that fails is halved until the fault is one benchmark's."""
    program, timed_s = batch[0].program, sum(each.timed_s for each in batch)
    expected_s = program.start_s + max(timed_s, sum(each.cost_s for each in batch))
    began = time.monotonic()
    try:
        found = program.times([each.listed for each in batch], time_limit(expected_s))
    except PermbenchError as error:
        program.lost_s += time.monotonic() - began
        half = len(batch) // 2
        return _run(batch[:half]) | _run(batch[half:]) if half else {batch[0]: error}
    took_s = time.monotonic() - began
    # Google Benchmark overshoots, and takes shorter runs first to find the iterations.
    program.idle_s = min(program.idle_s, took_s - 2 * timed_s)
    for each in batch:
        each.waited_s += took_s
        each.cost_s = took_s * each.timed_s / timed_s
        each.spent_s += each.cost_s
    missing = PermbenchError("the program lists it, but did not run it")
    return {e: next(iter(found.get(e.listed, [])[e.place :]), missing) for e in batch}


def of_builds(
    builds: Sequence[Sequence[UserProgram]], pattern: re.Pattern[str] | None
) -> list[dict[str, UserBenchmark]]:
    """Each build's, by the program's own names. A name that stands twice in a program gets a
    number, and one that stands in two programs gets the program in front."""
    owners = Counter(
        name for name, _ in {(n, p.label) for build in builds for p in build for n in p.names}
    )
    found: list[dict[str, UserBenchmark]] = [{} for _ in builds]
    for index, build in enumerate(builds):
        for program in build:
            places = Counter[str]()
            for series in names.number_repeats(list(map(Series, program.names))):
                listed = series.shared_name or series.name
                is_ambiguous = owners[listed] > 1 and max(map(len, builds)) > 1
                name = f"{program.label}: {series.name}" if is_ambiguous else series.name
                threads = max(map(int, ["1", *_THREADS.findall(listed)]))
                case = case_of(name, "program", "", program.path.name, 1, threads)
                if not pattern or pattern.search(listed) or pattern.search(name):
                    measurement = Measurement(case, index, GOOGLE_BENCHMARK, method=Method.ROW)
                    found[index][name] = UserBenchmark(measurement, program, listed, places[listed])
                places[listed] += 1
    if not any(found):
        some = ", ".join(list(dict.fromkeys(n for b in builds for p in b for n in p.names))[:5])
        raise PermbenchError(
            f"--filter {pattern.pattern!r} matches no benchmark; the first are {some}"
            if pattern and some
            else "the program lists no benchmarks"
        )
    return found
