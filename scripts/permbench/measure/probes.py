"""Reads a core's clock rate and width, and decides whether the readings can be trusted.

The width is the number of no-ops that the core issues in a cycle. It falls while the core's other
hardware thread, the sibling, is busy. bench/probe/probe.c takes the readings.
"""

import statistics
import threading
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from permbench.errors import PermbenchError
from permbench.results.model import ALONE, Probes

# The full width is this quantile of the readings, since the very highest have a wrong clock rate.
_TOP = 0.99
_CLOCK_TOLERANCE = 0.02  # less than the smallest threshold that `compare` is good for
# Reading the clock may take this share of a probe. It takes about 1% unless it is a system call.
_MOST_CLOCK_SHARE = 0.05
_HALVED = 0.62  # a busy sibling leaves less than this of the full width
_STRAYS = 0.1  # the share of the readings that may fit neither one thread nor two


class Reading(NamedTuple):
    """One reply of perm-probe."""

    clock_ghz: float
    width: float
    multiply_cycles: float
    least_width: float  # the width that this kind of CPU should reach when the core is alone
    is_tried: float = True  # whether `least_width` was measured on this kind of CPU, or is a guess
    clock_share: float = 0  # the share of a probe's time that goes into reading the clock


class Probe:
    """Takes readings, on several cores at once, and sums them up. After a failure it takes no
    more."""

    def __init__(
        self, ask: Callable[[int], Reading], counted: float | None = None, failure: str = ""
    ) -> None:
        """`ask` takes a reading on the given core. `counted` becomes `Probes.counted`."""
        self._ask = ask
        self._counted = counted
        self._failure = failure
        self._last = Reading(0, 0, 0, 0)
        self._seen: Counter[tuple[float, float]] = Counter()  # by width and multiply_cycles
        self._counting = threading.Lock()

    @staticmethod
    def absent() -> "Probe":
        """Returns a probe that gives no readings, for a command that does not want any."""
        return Probe(lambda _: Reading(0, 0, 0, 0), failure="they were not asked for")

    def read(self, core: int) -> Reading | None:
        if self._failure:
            return None
        try:
            reading = self._ask(core)
        except PermbenchError as error:
            self._failure = f"the probes do not work here: {error}"
            return None
        with self._counting:
            self._last = reading
            self._seen[round(reading.width, 2), round(reading.multiply_cycles, 2)] += 1
        return reading

    def _top_width(self) -> float:
        above = 0
        for (width, _), count in sorted(self._seen.items(), reverse=True):
            above += count
            if above > (1 - _TOP) * self._seen.total():
                return width
        return 0

    def _knows_full_width(self) -> bool:
        """Whether the full width is known. On an untried kind of CPU, the readings must reach the
        guessed width, and nearly all lie at the top or at about half of it. Such a core may be
        narrower than the guess, or a virtual core may move between real ones of two widths."""
        top = self._top_width()
        strays = sum(
            n for (width, _), n in self._seen.items() if _HALVED * top < width < ALONE * top
        )
        is_plain = top >= ALONE * self._last.least_width and strays <= _STRAYS * self._seen.total()
        return bool(self._last.is_tried) or is_plain

    def _problem(self, multiply_cycles: float) -> str:
        """Returns why the clock rate cannot be used, or "" if it can."""
        doubt = "the clock probe is not trusted"
        if self._failure:
            return self._failure
        if self._last.clock_share > _MOST_CLOCK_SHARE:
            return f"{doubt}: reading the clock takes {self._last.clock_share:.0%} of it"
        if not (multiply_cycles or self._knows_full_width()):
            return f"{doubt}: the full width of this CPU is not known, so nothing can check it"
        if self._counted and abs(self._counted - 1) > _CLOCK_TOLERANCE:
            return f"{doubt}: perf counts {self._counted:.2f} of its cycles"
        latency = max(round(multiply_cycles), 2)
        if multiply_cycles and abs(multiply_cycles / latency - 1) > _CLOCK_TOLERANCE:
            return f"{doubt}: a multiplication took {multiply_cycles:.2f} cycles"
        return ""

    def summary(self) -> Probes:
        """Sums up all readings so far.

        The full width is never less than the CPU is known to have, so a sibling that was busy
        throughout is not taken for an idle one.
        """
        scale = Probes(full_width=max(self._top_width(), self._last.least_width))
        alone = Counter[float]()
        for (seen_width, cycles), count in self._seen.items():
            alone[cycles] += count * scale.is_alone(seen_width)
        cycles = statistics.median(alone.elements()) if alone.total() else 0
        share = round(alone.total() / max(self._seen.total(), 1), 3)
        problem, knows_width = self._problem(cycles), self._knows_full_width()
        return Probes(problem, scale.full_width, share, cycles, self._counted, knows_width)
