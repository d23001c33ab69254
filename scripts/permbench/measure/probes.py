"""Reads the state of a core through perm-probe; bench/probe/probe.c describes the readings."""

import statistics
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from permbench.errors import PermbenchError
from permbench.results.model import Probes

_TOP = 0.99  # the quantile that is the full width: the very highest readings have a wrong clock
_CLOCK_TOLERANCE = 0.02  # under the least threshold that `compare` is good for


class Reading(NamedTuple):
    clock_ghz: float
    width: float
    multiply_cycles: float
    least_width: float


class Probe:
    """Keeps what the readings so far say of this CPU. After a failure it gives no more."""

    def __init__(self, ask: Callable[[int], Reading], counted: float | None = None) -> None:
        """`ask` takes a core. `counted` is as in Probes."""
        self._ask = ask
        self._counted = counted
        self._failure = ""
        self._least_width = 0.0
        self._seen: Counter[tuple[float, float]] = Counter()  # by width and multiply_cycles
        self._alone_s = self._shared_s = 0.0
        self.found = Probes("no reading has been taken")

    def read(self, core: int) -> Reading | None:
        if self._failure:
            return None
        try:
            reading = self._ask(core)
        except PermbenchError as error:
            self._failure = f"the probes do not work here: {error}"
            self.update()
            return None
        self._least_width = reading.least_width
        self._seen[round(reading.width, 2), round(reading.multiply_cycles, 2)] += 1
        return reading

    def spend(self, seconds: float, width: float) -> None:
        if self.found.is_alone(width):
            self._alone_s += seconds
        else:
            self._shared_s += seconds

    @property
    def is_worth_waiting(self) -> bool:
        """For the core to be alone. This at most doubles a run, and costs one that is never alone
        nothing."""
        return self._shared_s < self._alone_s

    def _top_width(self) -> float:
        above = 0
        for (width, _), count in sorted(self._seen.items(), reverse=True):
            above += count
            if above > (1 - _TOP) * self._seen.total():
                return width
        return 0

    def update(self) -> Probes:
        """The full width is never less than the CPU is known to have, so a sibling that was busy
        throughout is not taken for an idle one."""
        width = Probes(full_width=max(self._top_width(), self._least_width))
        alone = Counter[float]()
        for (seen_width, cycles), count in self._seen.items():
            alone[cycles] += count * width.is_alone(seen_width)
        cycles = statistics.median(alone.elements()) if alone.total() else 0
        problem = self._failure
        if cycles and abs(cycles / max(round(cycles), 2) - 1) > _CLOCK_TOLERANCE:
            problem = f"the clock probe is not trusted: a multiplication took {cycles:.2f} cycles"
        if self._counted and abs(self._counted - 1) > _CLOCK_TOLERANCE:
            problem = (
                f"the clock probe is not trusted: perf counts {self._counted:.2f} of its cycles"
            )
        share = self._alone_s / (self._alone_s + self._shared_s or 1)
        self.found = Probes(problem, width.full_width, round(share, 3), cycles, self._counted)
        return self.found
