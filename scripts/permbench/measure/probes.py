"""Reads the state of a core through perm-probe; bench/probe/probe.c describes the readings."""

import statistics
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from permbench.errors import PermbenchError
from permbench.results.model import ALONE, Probes

_TOP = 0.99  # the quantile that is the full width: the very highest readings have a wrong clock
_CLOCK_TOLERANCE = 0.02  # under the least threshold that `compare` is good for
_DEAREST_CLOCK = 0.05  # reading it takes about 1% of a probe, unless that is a system call
_LONGEST_WAIT_S = 20
_HALVED = 0.62  # a busy sibling leaves less than this of the full width
_STRAYS = 0.1  # the share of the readings that may fit neither one thread nor two


class Reading(NamedTuple):
    clock_ghz: float
    width: float
    multiply_cycles: float
    least_width: float
    is_tried: float = True  # whether the probes have been tried on this kind of CPU
    clock_share: float = 0  # of a probe's time, that reading the clock takes


class Probe:
    """Keeps what the readings so far say of this CPU. After a failure it gives no more."""

    def __init__(
        self, ask: Callable[[int], Reading], counted: float | None = None, failure: str = ""
    ) -> None:
        """`ask` takes a core. `counted` is as in Probes."""
        self._ask = ask
        self._counted = counted
        self._failure = failure
        self._last = Reading(0, 0, 0, 0)
        self._seen: Counter[tuple[float, float]] = Counter()  # by width and multiply_cycles
        self._alone_s = self._shared_s = 0.0
        self.found = Probes("no reading has been taken")

    @staticmethod
    def absent() -> "Probe":
        return Probe(lambda _: Reading(0, 0, 0, 0), failure="they were not asked for")

    def read(self, core: int) -> Reading | None:
        if self._failure:
            return None
        try:
            reading = self._ask(core)
        except PermbenchError as error:
            self._failure = f"the probes do not work here: {error}"
            self.update()
            return None
        self._last = reading
        self._seen[round(reading.width, 2), round(reading.multiply_cycles, 2)] += 1
        return reading

    def spend(self, seconds: float, width: float) -> None:
        if self.found.is_alone(width):
            self._alone_s += seconds
        else:
            self._shared_s += seconds

    @property
    def is_worth_waiting(self) -> bool:
        """For the core to be alone. This at most doubles a short run, adds little to a long one,
        and costs one that is never alone nothing."""
        return self._shared_s < min(self._alone_s, _LONGEST_WAIT_S)

    def _top_width(self) -> float:
        above = 0
        for (width, _), count in sorted(self._seen.items(), reverse=True):
            above += count
            if above > (1 - _TOP) * self._seen.total():
                return width
        return 0

    def _knows_full_width(self) -> bool:
        """On a CPU that has not been tried, the readings must reach the width that it is said to
        have, and lie at either that or about half of it. A core may be narrower than we think, or
        a virtual one may move between cores of two widths."""
        top = self._top_width()
        strays = sum(
            n for (width, _), n in self._seen.items() if _HALVED * top < width < ALONE * top
        )
        is_plain = top >= ALONE * self._last.least_width and strays <= _STRAYS * self._seen.total()
        return bool(self._last.is_tried) or is_plain

    def _problem(self, multiply_cycles: float) -> str:
        """Why the readings cannot be used. It is empty if they can."""
        doubt = "the clock probe is not trusted"
        if self._failure:
            return self._failure
        if self._last.clock_share > _DEAREST_CLOCK:
            return f"{doubt}: reading the clock takes {self._last.clock_share:.0%} of it"
        if not self._knows_full_width():
            return "the full width of this CPU is not known"
        if self._counted and abs(self._counted - 1) > _CLOCK_TOLERANCE:
            return f"{doubt}: perf counts {self._counted:.2f} of its cycles"
        latency = max(round(multiply_cycles), 2)
        if multiply_cycles and abs(multiply_cycles / latency - 1) > _CLOCK_TOLERANCE:
            return f"{doubt}: a multiplication took {multiply_cycles:.2f} cycles"
        return ""

    def update(self) -> Probes:
        """The full width is never less than the CPU is known to have, so a sibling that was busy
        throughout is not taken for an idle one."""
        width = Probes(full_width=max(self._top_width(), self._last.least_width))
        alone = Counter[float]()
        for (seen_width, cycles), count in self._seen.items():
            alone[cycles] += count * width.is_alone(seen_width)
        cycles = statistics.median(alone.elements()) if alone.total() else 0
        share = self._alone_s / (self._alone_s + self._shared_s or 1)
        self.found = Probes(
            self._problem(cycles), width.full_width, round(share, 3), cycles, self._counted
        )
        return self.found
