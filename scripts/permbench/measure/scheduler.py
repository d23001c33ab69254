"""The one scheduler: rounds, their order, their cores and processes, and the budget."""

import random
import statistics
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

from permbench.errors import PermbenchError
from permbench.measure.probes import Probe, Reading
from permbench.results.model import LAYOUTS, Measurement
from permbench.system import clock
from permbench.text import without_folders

_Shared = TypeVar("_Shared")
_FIRST_READINGS = 100  # two milliseconds, to find the full width from
_SLOW_START_S = 0.25  # a process usually starts in a hundredth of that


class SlowStarters(ExitStack):
    """The processes that start too slowly to be started anew in every round."""

    def __init__(self) -> None:
        super().__init__()
        self.by_key: dict[Hashable, Any] = {}
        self.waited_s = 0.0  # for them to start, and for what failed; no budget pays for that


class Round(ExitStack):
    """A round's copies and processes end with it."""

    def __init__(self, scheduler: "Scheduler", core: int | None) -> None:
        super().__init__()
        self._scheduler = scheduler
        self.core = core  # of the group that is running; None if it needs them all
        self.place = random.random()  # for all that sample some part of their work
        self.benchmarks: list[Benchmark] = []  # all that it samples
        self.watch: Callable[[], None] = lambda: None  # a long sample calls it while it waits
        self._shared: dict[Hashable, Any] = {}

    def shared(self, key: Hashable, make: Callable[[], AbstractContextManager[_Shared]]) -> _Shared:
        if key not in self._shared:
            self._shared[key] = self.enter_context(make())
        found: _Shared = self._shared[key]
        return found

    def process(
        self, key: Hashable, start: Callable[[], AbstractContextManager[_Shared]]
    ) -> _Shared:
        """As `shared`, but a process that starts slowly also serves the later rounds."""
        kept, now = self._scheduler.slow_starters, self._scheduler.now
        if key not in kept.by_key and key not in self._shared:
            began = now()
            with ExitStack() as stack:
                started = stack.enter_context(start())
                is_slow = now() - began > _SLOW_START_S
                (kept if is_slow else self).enter_context(stack.pop_all())
            (kept.by_key if is_slow else self._shared)[key] = started
            kept.waited_s += now() - began if is_slow else 0
        found: _Shared = self._shared.get(key) or kept.by_key[key]
        return found


class Benchmark(Protocol):
    measurement: Measurement  # gets its samples

    position: int  # those of one position are shuffled, and a lower one comes first

    @property
    def needs_all_cores(self) -> bool: ...

    @property
    def cost_s(self) -> float:
        """How long one sample takes."""

    def sample(self, current: Round) -> float: ...


Group = Sequence[Benchmark]  # they run back to back, and so meet much the same load
# From the rounds done and whether the budget is spent, to the groups of the next round.
Due = Callable[[int, bool], Sequence[Group]]


@dataclass
class _Sample:
    seconds: float
    readings: list[Reading]  # from before it, during it and after it


def stored_text(error: PermbenchError) -> str:
    return without_folders(f"{error}\n{error.detail}".strip())


def _rounded(value: float, digits: int) -> float:
    """Few digits keep the result small."""
    return float(f"{value:.{digits}g}")


def _record(measurement: Measurement, samples: list[_Sample]) -> None:
    """Equal times at different speeds add up as in a whole run, hence the harmonic mean."""
    round_s = _rounded(statistics.harmonic_mean([each.seconds for each in samples]), 6)
    measurement.samples_s.append(round_s)
    measurement.bursts.append([_rounded(each.seconds / round_s, 4) for each in samples])
    if all(each.readings for each in samples):
        means = [Reading(*map(statistics.fmean, zip(*s.readings, strict=True))) for s in samples]
        measurement.clocks_ghz.append([_rounded(each.clock_ghz, 4) for each in means])
        measurement.widths.append([_rounded(each.width, 3) for each in means])
    else:
        measurement.clocks_ghz, measurement.widths = [], []


def _fail(benchmark: Benchmark, error: PermbenchError) -> None:
    benchmark.measurement.fail(stored_text(error))


@dataclass
class Scheduler:
    cores: list[int]
    probe: Probe
    now: Callable[[], float] = clock.now
    on_failure: Callable[[Any, PermbenchError], None] = _fail  # must set the measurement's error
    on_progress: Callable[[], None] = lambda: None
    on_round: Callable[[], None] = lambda: None
    slow_starters: SlowStarters = field(default_factory=SlowStarters)
    _last: Reading | None = None
    _last_at: float = 0

    def _read(self, core: int | None) -> list[Reading]:
        self._last = None if core is None else self.probe.read(core)
        since, self._last_at = self._last_at, self.now()
        if self._last is None:
            return []
        self.probe.spend(self._last_at - since, self._last.width)
        return [self._last]

    def _is_shared(self) -> bool:
        return self._last is not None and not self.probe.found.is_alone(self._last.width)

    def _wait_until_alone(self, core: int | None) -> list[Reading]:
        while self._is_shared() and self.probe.is_worth_waiting:
            self._read(core)
        return [self._last] if self._last else []

    def _choose_core(self, usual: int) -> int:
        """A sibling is busy for seconds at a time, so trying another core beats waiting."""
        others = [core for core in self.cores if core != usual]
        while True:
            for core in (usual, *others):
                self._read(core)
                if not self._is_shared():
                    return core
            if not self.probe.is_worth_waiting:
                self._read(usual)
                return usual

    def _take(self, benchmark: Benchmark, current: Round) -> _Sample:
        readings = self._wait_until_alone(current.core)

        def watch() -> None:
            readings.extend(self._read(current.core))
            self.on_progress()

        current.watch, seconds, began = watch, 0.0, self.now()
        try:
            seconds = benchmark.sample(current)
        except PermbenchError as error:
            self.on_failure(benchmark, error)
            self.slow_starters.waited_s += self.now() - began  # it may have hung
        watch()
        return _Sample(seconds, readings)

    def _round(self, index: int, groups: Sequence[Group], is_cut_short: Callable[[], bool]) -> None:
        """Each layout begins on each core in turn."""
        taken: dict[Benchmark, list[_Sample]] = defaultdict(list)
        core = self.cores[(index + index // LAYOUTS) % len(self.cores)]
        self._last_at = self.now()
        with Round(self, core) as current:
            current.benchmarks = [benchmark for group in groups for benchmark in group]
            shuffled = random.sample(groups, len(groups))
            for group in sorted(filter(None, shuffled), key=lambda group: group[-1].position):
                core = self._choose_core(core)
                current.core = None if any(each.needs_all_cores for each in group) else core
                self._read(current.core)
                for benchmark in random.sample(group, len(group)):
                    if benchmark.measurement.error is None:
                        taken[benchmark].append(self._take(benchmark, current))
                if is_cut_short():
                    break
        for benchmark, samples in taken.items():
            if benchmark.measurement.error is None:
                _record(benchmark.measurement, samples)

    def worked_s(self) -> float:
        """The clock that budgets go by."""
        return self.now() - self.slow_starters.waited_s

    def run(
        self, due: Due, budget_s: float, is_cut_short: Callable[[], bool] = lambda: False
    ) -> None:
        """Takes rounds until nothing is due. A group that is listed twice is sampled twice. The
        budget is spent when a round as long as the last would not fit. `is_cut_short` can
        end a round after any group."""
        for _ in range(_FIRST_READINGS):
            self.probe.read(self.cores[0])
        self.probe.update()
        start = self.worked_s()
        index, round_s = 0, 0.0
        while groups := due(index, self.worked_s() + round_s >= start + budget_s):
            began = self.worked_s()
            self._round(index, groups, is_cut_short)
            index, round_s = index + 1, self.worked_s() - began
            if index % LAYOUTS == 0:
                self.probe.update()
            self.on_round()
