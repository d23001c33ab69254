"""The gate on two builds of a user's programs."""

import math
import statistics
from collections import Counter
from collections.abc import Sequence

from permbench.analysis.statistics import FEWEST_UNPAIRED
from permbench.analysis.verdict import UNDECIDED, is_gross
from permbench.gate import sequential
from permbench.gate.paired import Rules
from permbench.gate.sequential import NOT_REACHED, OVERTIME_ROUNDS, Trial
from permbench.gate.verdicts import ADDED, REMOVED, Comparison
from permbench.measure import suite, user_benchmark
from permbench.measure.scheduler import Scheduler
from permbench.measure.suite import Row
from permbench.measure.user_benchmark import UserBenchmark
from permbench.measure.user_program import UserProgram
from permbench.results import names

_SIDES = ("old", "new")
_OVERTIME_S = 10  # enough for the first looks at a few benchmarks


def _namesakes(benchmark: UserBenchmark) -> int:
    return benchmark.program.names.count(benchmark.listed)


class ProgramGate:
    def __init__(
        self, old: Sequence[UserProgram], new: Sequence[UserProgram], rules: Rules
    ) -> None:
        self._old, self._new = user_benchmark.of_builds([old, new], rules.pattern)
        self._rules = rules
        self._former = names.former_names(self._old, self._new)
        self._rows: dict[Trial, Row] = {}
        for name, former in self._former.items():
            row = self._old[former], self._new[name]
            if _namesakes(row[0]) == _namesakes(row[1]):
                self._rows[Trial(name, row, rules.threshold, "", _SIDES, FEWEST_UNPAIRED)] = row
        self._open = len(self._rows)

    def progress(self) -> str:
        return f"; {len(self._rows) - self._open} of {len(self._rows)} benchmarks are settled"

    def timed_by(self, scheduler: Scheduler) -> Scheduler:
        return suite.without_hangs(scheduler, [(*self._old.values(), *self._new.values())])

    def _suspicion(self, trial: Trial) -> float:
        """It grows as a t statistic does, and is 0 unless the trial looks changed so far. This
        gives it more rounds, and no verdict."""
        if not 0 < trial.rounds < OVERTIME_ROUNDS:
            return 0
        old, new = (each.measurement.samples_s for each in trial.sides)
        ratio = statistics.median(b / a for a, b in zip(old, new, strict=True))
        is_suspect = ratio > 1 + trial.threshold or is_gross(ratio)
        return is_suspect * abs(math.log(ratio)) * math.sqrt(trial.rounds)

    def _try_added(self, scheduler: Scheduler) -> None:
        """Once each, so that a crash is blamed on the change that brought it."""
        added = [(each,) for name, each in self._new.items() if name not in self._former]

        def due(_: int, out_of_time: bool) -> list[Row]:
            untried = [row for row in added if not (row[0].spent_s or row[0].measurement.error)]
            return [] if out_of_time else suite.next_round(untried)

        scheduler.run(due, _OVERTIME_S)

    def _unpaired(self, name: str) -> Comparison:
        """Why a benchmark of the new side had no trial."""
        new = self._new[name]
        if name in self._former:
            counts = _namesakes(self._old[self._former[name]]), _namesakes(new)
            note = f"{counts[0]} and {counts[1]} benchmarks have this name; give each its own"
            return Comparison(name, UNDECIDED, note=note)
        if new.measurement.error and not new.measurement.skipped:
            return sequential.failure(name, 1, new.measurement.error, _SIDES)
        return Comparison(name, ADDED, new_s=next(iter(new.measurement.samples_s), None))

    def decide(self, scheduler: Scheduler) -> list[Comparison]:
        """In the new program's order, and then what it lacks."""
        end = scheduler.now() + self._rules.budget_s + _OVERTIME_S

        def share(pending: list[Trial]) -> list[Trial]:
            self._open = len(pending)
            by_row = {self._rows[trial]: trial for trial in pending if scheduler.now() < end}
            suspicion = {row: self._suspicion(trial) for row, trial in by_row.items()}
            suspects = sorted(filter(suspicion.get, by_row), key=lambda row: -suspicion[row])
            return [by_row[row] for row in suite.next_round(list(by_row), suspects)]

        sequential.decide(list(self._rows), scheduler, self._rules.budget_s, share)
        self._try_added(scheduler)
        found = {trial.name: trial.found for trial in self._rows}
        for name, each in found.items():
            each.note += f"; it was {self._former[name]}" * (self._former[name] != name)
        kept = set(self._former.values())
        return [found.get(name) or self._unpaired(name) for name in self._new] + [
            Comparison(name, REMOVED) for name in self._old if name not in kept
        ]

    def warnings(self) -> list[str]:
        """Once it has decided."""
        notes = Counter(trial.found.note.partition(";")[0] for trial in self._rows)
        found = [
            f"Warning: {notes[NOT_REACHED]} of {len(self._rows)} benchmarks were not reached; "
            "raise --budget, or narrow --filter."
        ] * bool(notes[NOT_REACHED])
        threaded = [row for row in self._rows.values() if row[1].measurement.case.threads > 1]
        if any(old.program.library_version != new.program.library_version for old, new in threaded):
            found.append(
                "Warning: the sides have different versions of Google Benchmark. From 1.9.0 it "
                "no longer divides a time by the number of threads, which looks like a slowdown."
            )
        return found
