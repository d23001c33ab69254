"""Takes samples in rounds. It chooses their order and their cores, and keeps to a budget."""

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
_FIRST_READINGS = 100  # enough for a first estimate of the full width; they take 2 ms
_SLOW_START_S = 0.25  # a process usually starts in a hundredth of this time


class SlowStarters(ExitStack):
    """The processes that start too slowly to be started anew in every round."""

    def __init__(self) -> None:
        super().__init__()
        self.by_key: dict[Hashable, Any] = {}
        # The time lost to slow starts and to failed samples. It does not count against a budget.
        self.waited_s = 0.0


class Round(ExitStack):
    """What the samples of one round share. Its processes end when the round does."""

    def __init__(self, scheduler: "Scheduler", core: int | None) -> None:
        super().__init__()
        self._scheduler = scheduler
        self.core = core  # the running group's core, or None if that group needs all cores
        self.place = random.random()  # where in a run, from 0 to 1, its ranges of ranks lie
        self.benchmarks: list[Benchmark] = []  # all that the round samples
        self.watch: Callable[[], None] = lambda: None  # a long sample calls it while it waits
        self._shared: dict[Hashable, Any] = {}

    def shared(self, key: Hashable, make: Callable[[], AbstractContextManager[_Shared]]) -> _Shared:
        """Returns the round's resource for `key`. The first call creates it with `make`."""
        if key not in self._shared:
            self._shared[key] = self.enter_context(make())
        resource: _Shared = self._shared[key]
        return resource

    def process(
        self, key: Hashable, start: Callable[[], AbstractContextManager[_Shared]]
    ) -> _Shared:
        """Works like `shared`, but keeps a process that starts slowly for the later rounds."""
        kept, now = self._scheduler.slow_starters, self._scheduler.now
        if key not in kept.by_key and key not in self._shared:
            began = now()
            with ExitStack() as stack:
                started = stack.enter_context(start())
                is_slow = now() - began > _SLOW_START_S
                (kept if is_slow else self).enter_context(stack.pop_all())
            (kept.by_key if is_slow else self._shared)[key] = started
            kept.waited_s += now() - began if is_slow else 0
        running: _Shared = self._shared.get(key) or kept.by_key[key]
        return running


class Benchmark(Protocol):
    """Anything that the scheduler can sample: a `Job` or a `Row`."""

    measurement: Measurement  # the scheduler stores the samples here

    position: int  # groups run in the order of their positions, and equal ones are shuffled

    @property
    def needs_all_cores(self) -> bool: ...

    @property
    def cost_s(self) -> float:
        """How long one sample takes."""

    def sample(self, current: Round) -> float:
        """Takes one sample and returns its time in seconds, or raises PermbenchError."""


Group = Sequence[Benchmark]  # benchmarks that run back to back, and so meet much the same load
# A Due is given the number of rounds done, and whether the budget is spent. It returns the groups
# of the next round, or none to stop.
Due = Callable[[int, bool], Sequence[Group]]


@dataclass
class _Sample:
    seconds: float
    readings: list[Reading]  # taken before, during and after the sample


def stored_text(error: PermbenchError) -> str:
    """Returns the error as a result stores it: with its detail, and without folder names."""
    return without_folders(f"{error}\n{error.detail}".strip())


def _rounded(value: float, digits: int) -> float:
    """Rounds to significant digits, which keeps result.json small."""
    return float(f"{value:.{digits}g}")


def _record(measurement: Measurement, samples: list[_Sample]) -> None:
    """Adds one round's samples to the measurement. The round's time is their harmonic mean, because
    that is how equally long stretches at different speeds add up in a whole run."""
    round_s = _rounded(statistics.harmonic_mean([sample.seconds for sample in samples]), 6)
    measurement.samples_s.append(round_s)
    measurement.bursts.append([_rounded(sample.seconds / round_s, 4) for sample in samples])
    if all(sample.readings for sample in samples):
        means = [Reading(*map(statistics.fmean, zip(*s.readings, strict=True))) for s in samples]
        measurement.clocks_ghz.append([_rounded(mean.clock_ghz, 4) for mean in means])
        measurement.widths.append([_rounded(mean.width, 3) for mean in means])
    else:
        measurement.clocks_ghz, measurement.widths = [], []


def _fail(benchmark: Benchmark, error: PermbenchError) -> None:
    benchmark.measurement.fail(stored_text(error))


@dataclass
class Scheduler:
    """Samples benchmarks in rounds, if possible on a core that the probe finds alone."""

    cores: list[int]
    probe: Probe
    now: Callable[[], float] = clock.now
    on_failure: Callable[[Any, PermbenchError], None] = _fail  # must set the measurement's error
    on_progress: Callable[[], None] = lambda: None
    on_round: Callable[[], None] = lambda: None
    slow_starters: SlowStarters = field(default_factory=SlowStarters)
    _last: Reading | None = None  # the latest reading
    _last_at: float = 0

    def _read(self, core: int | None) -> list[Reading]:
        """Probes the core, and counts the time since the last reading as alone or as shared.
        Returns a list of that one reading, or an empty list if there is none."""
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
        """Returns a core that is alone, or `usual` once waiting is no longer worthwhile. A sibling
        thread stays busy for seconds at a time, so trying another core beats waiting."""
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
        """Takes one round. The first core rotates, so that each layout begins on every core in
        turn."""
        taken: dict[Benchmark, list[_Sample]] = defaultdict(list)
        core = self.cores[(index + index // LAYOUTS) % len(self.cores)]
        self._last_at = self.now()
        with Round(self, core) as current:
            current.benchmarks = [benchmark for group in groups for benchmark in group]
            shuffled = random.sample(groups, len(groups))
            for group in sorted(filter(None, shuffled), key=lambda group: group[-1].position):
                core = self._choose_core(core)
                current.core = None if any(member.needs_all_cores for member in group) else core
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
        """Reads the clock that budgets go by, which leaves out slow starts and failed samples."""
        return self.now() - self.slow_starters.waited_s

    def run(
        self, due: Due, budget_s: float, is_cut_short: Callable[[], bool] = lambda: False
    ) -> None:
        """Takes rounds until nothing is due. A group that is listed twice is sampled twice.

        The budget counts as spent when a round as long as the last would not fit. `is_cut_short`
        can end a round after any group.
        """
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
