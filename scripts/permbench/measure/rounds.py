"""What the scheduler needs of a benchmark, and what the samples of one round share."""

import statistics
from collections.abc import Callable, Hashable, Sequence
from contextlib import AbstractContextManager, ExitStack
from typing import Any, Protocol, TypeGuard, TypeVar

from permbench.measure.harness import Sample
from permbench.measure.probes import Reading
from permbench.measure.turns import PendingRun
from permbench.results.model import Measurement

_Shared = TypeVar("_Shared")


class Round(ExitStack):
    """What the samples of one round share. Its processes end when the round does."""

    def __init__(self, core: int | None = None, watch: Callable[[], None] = lambda: None) -> None:
        super().__init__()
        self.core = core  # the running group's core, or None if that group needs all cores
        self.watch = watch  # a long sample calls it while it waits
        self._shared: dict[Hashable, Any] = {}

    def shared(self, key: Hashable, make: Callable[[], AbstractContextManager[_Shared]]) -> _Shared:
        """Returns the round's resource for `key`. The first call creates it with `make`."""
        if key not in self._shared:
            self._shared[key] = self.enter_context(make())
        resource: _Shared = self._shared[key]
        return resource


class Benchmark(Protocol):
    """Anything that the scheduler can sample."""

    measurement: Measurement  # the scheduler stores the samples here

    @property
    def takes_turns(self) -> bool:
        """Whether it is a `TurnTaker`, and is to be timed as one."""

    @property
    def needs_all_cores(self) -> bool: ...

    @property
    def cost_s(self) -> float:
        """How long one sample takes."""

    def sample(self, current: Round) -> float:
        """Takes one sample with nothing beside it, and returns its time in seconds. Raises
        PermbenchError if it fails."""


class TurnTaker(Benchmark, Protocol):
    """A benchmark whose run can take turns with others."""

    def enter(self, current: Round, number: int) -> PendingRun:
        """Starts a process for the benchmark's sample of that number."""

    def seconds_of(self, sample: Sample) -> float:
        """Returns the time of a finished run. Raises PermbenchError if its answer is wrong, and
        WaitsError if that time would leave out some waiting."""

    def mark_as_waiting(self) -> None:
        """Discards the samples, and takes no more turns."""


Group = Sequence[Benchmark]  # benchmarks that are compared, and so must meet the same load


def is_turn_taker(benchmark: Benchmark) -> TypeGuard[TurnTaker]:
    return benchmark.takes_turns and benchmark.measurement.error is None


def _rounded(value: float, digits: int) -> float:
    """Rounds to significant digits, which keeps result.json small."""
    return float(f"{value:.{digits}g}")


def record(measurement: Measurement, seconds: float, readings: list[Reading]) -> None:
    """Adds one round's sample to the measurement, with the mean of the probes' readings."""
    measurement.samples_s.append(_rounded(seconds, 6))
    measurement.bursts.append([1.0])
    if readings:
        clocks_ghz, widths, *_ = zip(*readings, strict=True)
        measurement.clocks_ghz.append([_rounded(statistics.fmean(clocks_ghz), 4)])
        measurement.widths.append([_rounded(statistics.fmean(widths), 3)])
    if len(measurement.widths) < len(measurement.samples_s):  # a result has all readings or none
        measurement.clocks_ghz, measurement.widths = [], []
