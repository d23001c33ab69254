"""Takes samples in rounds, and keeps to a budget.

The runs of a group take turns on one core, and several such groups run side by side. What cannot
take turns is sampled afterwards, one benchmark at a time.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from permbench.errors import PermbenchError
from permbench.measure.heat import Heat
from permbench.measure.lanes import Lanes
from permbench.measure.probes import Probe, Reading
from permbench.measure.rounds import Benchmark, Group, Round, is_turn_taker, record
from permbench.measure.turns import TURNS_S, WaitsError
from permbench.results.model import LAYOUTS
from permbench.system import clock
from permbench.system.privacy import shareable
from permbench.text import without_folders

_FIRST_READINGS = 10  # on each core, to start the probes before anything is timed

Batch = Sequence[Sequence[Group]]  # the groups of each of the rounds that may run side by side
# A Due is given the number of rounds done, and whether the budget is spent. It returns the next
# rounds, or none to stop.
Due = Callable[[int, bool], Batch]


def stored_text(error: PermbenchError) -> str:
    """Returns the error as a result stores it: with its detail, and with nothing private."""
    return shareable(without_folders(f"{error}\n{error.detail}".strip()))


def _fail(benchmark: Benchmark, error: PermbenchError) -> None:
    benchmark.measurement.fail(stored_text(error))


@dataclass
class Scheduler:
    """Samples benchmarks in rounds, on the given cores."""

    cores: list[int]
    probe: Probe
    now: Callable[[], float] = clock.now
    on_failure: Callable[[Any, PermbenchError], None] = _fail  # must set the measurement's error
    on_progress: Callable[[], None] = lambda: None
    on_round: Callable[[], None] = lambda: None
    turns_s: Sequence[float] = TURNS_S
    lost_s: float = 0  # the time of the samples that failed by themselves, and may have hung

    def rounds_at_once(self, benchmarks: Iterable[Benchmark]) -> int:
        """Returns how many rounds of these benchmarks can run side by side."""
        return len(self.cores) if any(map(is_turn_taker, benchmarks)) else 1

    def _heats(self, batch: Batch) -> list[Heat]:
        heats, planned = [], Counter[Benchmark]()
        for groups in batch:
            for group in random.sample(groups, len(groups)):
                if runs := list(filter(is_turn_taker, group)):
                    numbers = {run: len(run.measurement.samples_s) + planned[run] for run in runs}
                    heats.append(Heat(numbers, self.probe, self.turns_s))
                    planned.update(runs)
        return heats

    def _record_heat(self, heat: Heat) -> None:
        for run, outcome in heat.outcomes.items():
            if not is_turn_taker(run):
                continue
            try:
                if isinstance(outcome, PermbenchError):
                    raise outcome
                record(run.measurement, run.seconds_of(outcome), heat.readings)
            except WaitsError:
                # The other builds of the same case must be timed by the same clock.
                for rival in heat.outcomes:
                    if rival.measurement.case.name == run.measurement.case.name:
                        rival.mark_as_waiting()
            except PermbenchError as error:
                self.on_failure(run, error)

    def _read(self, core: int | None) -> list[Reading]:
        return [] if core is None else list(filter(None, [self.probe.read(core)]))

    def _sample(self, benchmark: Benchmark, current: Round) -> tuple[float, list[Reading]]:
        began, readings = self.now(), self._read(current.core)
        try:
            return benchmark.sample(current), readings + self._read(current.core)
        except PermbenchError as error:
            self.on_failure(benchmark, error)
            self.lost_s += self.now() - began
            return 0, []
        finally:
            self.on_progress()

    def _one_by_one(
        self, index: int, groups: Iterable[Group], is_cut_short: Callable[[], bool]
    ) -> None:
        """Takes one round of the benchmarks that take no turns. The core rotates, so that each
        layout gets every core in turn."""
        singles = [[member for member in group if not member.takes_turns] for group in groups]
        random.shuffle(singles)
        core, taken = self.cores[(index + index // LAYOUTS) % len(self.cores)], {}
        with Round(core, self.on_progress) as current:
            for group in filter(None, singles):
                current.core = None if any(member.needs_all_cores for member in group) else core
                for benchmark in random.sample(group, len(group)):
                    if benchmark.measurement.error is None:
                        taken[benchmark] = self._sample(benchmark, current)
                if is_cut_short():
                    break
        for benchmark, sample in taken.items():
            if benchmark.measurement.error is None:
                record(benchmark.measurement, *sample)

    def take(self, done: int, batch: Batch, is_cut_short: Callable[[], bool]) -> None:
        """Takes rounds side by side, after `done` earlier ones. `is_cut_short` can end them after
        any group."""
        had = {run: len(run.measurement.samples_s) for group in batch[0] for run in group}
        if heats := self._heats(batch):
            Lanes(self.cores, is_cut_short).run(heats, self.on_progress)
        for heat in heats:
            self._record_heat(heat)
        # What has just been found to wait has lost its samples, and must catch up.
        lost = {
            run: count - len(run.measurement.samples_s)
            for run, count in had.items()
            if run.measurement.error is None
        }
        catching_up = [
            [[run for run in group if lost.get(run, 0) > again] for group in batch[0]]
            for again in range(max(lost.values(), default=0))
        ]
        for index, groups in enumerate([*catching_up, *batch], done):
            self._one_by_one(index, groups, is_cut_short)
            if is_cut_short():
                break

    def worked_s(self) -> float:
        """Reads the clock that budgets go by."""
        return self.now() - self.lost_s

    def start_probes(self) -> None:
        for core in self.cores * _FIRST_READINGS:
            self.probe.read(core)

    def run(self, due: Due, budget_s: float) -> None:
        """Takes rounds until nothing is due. The budget counts as spent when rounds as long as the
        last would not fit."""
        start = self.worked_s()
        done, last_s = 0, 0.0
        while batch := due(done, self.worked_s() + last_s >= start + budget_s):
            began = self.worked_s()
            self.take(done, batch, lambda: False)
            done, last_s = done + len(batch), self.worked_s() - began
            self.on_round()
