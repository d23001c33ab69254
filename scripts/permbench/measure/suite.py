"""Shares a budget among a user's benchmarks, whose costs are unknown and may lie far apart."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace

from permbench.measure import plan
from permbench.measure.probes import Probe
from permbench.measure.scheduler import Scheduler
from permbench.measure.user_benchmark import UserBenchmark
from permbench.measure.user_program import MIN_TIME_S

Row = tuple[UserBenchmark, ...]  # one benchmark in each build

_ROUND_S = 1  # the budget is looked at between rounds
_SAMPLE_S = 4 * MIN_TIME_S  # with the shorter runs in which Google Benchmark finds its iterations
_LARGEST_BATCH = 64  # its names make one regular expression
_LONGEST_PROBED_S = 0.1  # the probes see only the two ends of a sample
_FEWEST_ROUNDS = 8  # the middle half then has an interval worth having


def _spent_s(row: Row) -> float:
    return sum(each.spent_s for each in row)


def _batch_size(row: Row) -> int:
    """A program that starts slowly runs enough benchmarks at a time to work for as long."""
    idle_s = max(each.program.idle_s for each in row)
    return 1 if math.isinf(idle_s) else min(max(int(idle_s / _SAMPLE_S), 1), _LARGEST_BATCH)


def _form_batches(chosen: list[Row]) -> None:
    """A batch has the same rows in each build, so that its processes run back to back."""
    alike: dict[Hashable, list[Row]] = {}
    for row in chosen:
        alike.setdefault(tuple((e.program, e.needs_all_cores) for e in row), []).append(row)
    for rows in alike.values():
        size = _batch_size(rows[0])
        for first in range(0, len(rows), size):
            for of_build in zip(*rows[first : first + size], strict=True):
                batch = tuple(each for each in of_build if each.measurement.error is None)
                for each in batch:
                    each.batch = batch


def _first_of(rows: Sequence[Row], room_s: float) -> list[Row]:
    """One batch, and more while they fit."""
    chosen: list[Row] = []
    for row in rows:
        room_s -= sum(each.cost_s for each in row)
        if room_s <= 0 and len(chosen) >= _batch_size(row):
            break
        chosen.append(row)
    return chosen


def next_round(rows: Sequence[Row], favoured: Sequence[Row] = ()) -> list[Row]:
    """Half of it goes to the first of the favoured, and half to the others that have had the least
    time. While some row has had no sample, and so has no known cost, each half is one batch."""
    left_out = set(favoured)
    others = sorted((row for row in rows if row not in left_out), key=_spent_s)
    others_s = sum(map(_spent_s, others))  # a long benchmark waits until they have had as much
    favoured = [row for row in favoured if not others or _spent_s(row) <= others_s]
    room_s = _ROUND_S / 2 if all(map(_spent_s, rows)) else 0
    chosen = _first_of(favoured, room_s) + _first_of(others, room_s)
    _form_batches(chosen)
    return chosen


def without_hangs(scheduler: Scheduler, rows: Iterable[Row]) -> Scheduler:
    """Its clock stands still while a benchmark hangs, so that the others keep the budget."""
    programs = {each.program for row in rows for each in row}
    return replace(scheduler, now=lambda: scheduler.now() - sum(each.lost_s for each in programs))


@dataclass(frozen=True)
class SuiteStage:
    """As a plan.Stage. Past the budget, it goes on only until each benchmark has a few rounds."""

    rows: list[Row]
    rounds: int
    budget_s: float | None

    @property
    def expected_s(self) -> float:
        round_s = sum(each.timed_s + _SAMPLE_S / 2 for row in self.rows for each in row)
        if self.budget_s is None:
            return self.rounds * round_s
        return max(min(self.budget_s, 2 * self.rounds * round_s), _FEWEST_ROUNDS * round_s)

    def _is_open(self, row: Row, probe: Probe, out_of_time: bool) -> bool:
        healthy = [each.measurement for each in row if each.measurement.error is None]
        if self.budget_s is None or out_of_time:
            least = _FEWEST_ROUNDS if self.budget_s else self.rounds
            return any(len(each.samples_s) < least for each in healthy)
        return any(plan.rounds_alone(each, probe.found) < self.rounds for each in healthy)

    def due(self, probe: Probe, done: int, out_of_time: bool) -> list[Row]:
        chosen = next_round([row for row in self.rows if self._is_open(row, probe, out_of_time)])
        if not chosen:
            for each in (each for row in self.rows for each in row):
                if each.waited_s > _LONGEST_PROBED_S * len(each.measurement.samples_s):
                    each.measurement.clocks_ghz, each.measurement.widths = [], []
        return chosen
