"""The gate: matches the benchmarks of an old and a new build, and times them against each other.

It does not know whether they are generators or a user's programs. generators.py and programs.py
each implement `Subjects` for one of those.
"""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Generic, Protocol, TypeVar

from permbench.errors import INCONCLUSIVE
from permbench.gate.sequential import Referee, Sampler
from permbench.gate.trial import Trial
from permbench.gate.verdicts import Comparison, exit_status
from permbench.measure.counting.loops import Loop
from permbench.measure.rounds import Round
from permbench.measure.scheduler import Scheduler
from permbench.results.model import REMOVED, Measurement
from permbench.results.names import former_names
from permbench.system.usage import LoadMeter


class _Timed(Protocol):
    measurement: Measurement


_Benchmark = TypeVar("_Benchmark", bound=_Timed)


@dataclass(frozen=True)
class Rules:
    """What the user asked of the gate: which benchmarks, how strictly, and for how long."""

    threshold: float  # the least change that counts, as a fraction
    budget_s: float | None  # if None, the suite sets the budget
    pattern: re.Pattern[str] | None = None  # the benchmarks to judge
    n: int | None = None  # for the generators; the published n by default
    candidates_only: bool = False
    # Thresholds for the benchmarks whose names match a pattern. The last match counts.
    thresholds: tuple[tuple[re.Pattern[str], float], ...] = ()
    shard: tuple[int, int] = (1, 1)  # (i, n) takes the i-th of n parts of the suite
    judged: re.Pattern[str] | None = None  # if given, only the benchmarks that match get a verdict

    def threshold_of(self, name: str) -> float:
        matching = (value for pattern, value in reversed(self.thresholds) if pattern.search(name))
        return next(matching, self.threshold)


@dataclass
class Outcome:
    """The verdicts of one run of the gate."""

    comparisons: list[Comparison]
    needed_s: float  # about the budget that would decide the rest
    load: float | None  # the share of the cores' time that other programs took, if it is known
    warnings: list[str] = field(default_factory=list)  # what limits all the verdicts
    has_blind_spot: bool = False  # whether some of the code could not be compared at all

    def exit_status(self, *, strict: bool, require_all: bool = False) -> int:
        status = exit_status(self.comparisons, strict=strict, require_all=require_all)
        return status or INCONCLUSIVE * self.has_blind_spot


class Subjects(Sampler, ABC, Generic[_Benchmark]):
    """The old and the new build that the gate compares, each with its benchmarks by name."""

    old: dict[str, _Benchmark]
    new: dict[str, _Benchmark]

    @abstractmethod
    def open(self, scheduler: Scheduler) -> None:
        """Finds the benchmarks, and keeps the scheduler to sample them with."""

    @abstractmethod
    def plan(self, name: str, old: _Benchmark | None, first: Round) -> Trial | Comparison:
        """Verifies a benchmark on the new side, and on the old if it is there, and returns its
        trial. If there is nothing to time, it returns the verdict instead. `first` is a round in
        which it may start processes."""

    @abstractmethod
    def prepare(self, left_s: float) -> None:
        """Does any long work that the planned trials need, given what is left of the budget."""

    @abstractmethod
    def count(self, name: str, side: int, limit_s: float) -> Loop:
        """Counts one iteration of a timed benchmark by function, on the old side (0) or the new."""

    @property
    def needs_solitude(self) -> bool:
        """Whether some benchmark cannot run beside another process."""
        return False

    def measurements(self) -> list[Measurement]:
        """Returns what has been sampled or has failed, with the old side as build 0."""
        return [
            replace(one.measurement, build=index, error=error and error.partition("\n")[0])
            for index, side in enumerate((self.old, self.new))
            for one in side.values()
            if (error := one.measurement.error) or one.measurement.samples_s
        ]

    def complete(self, outcome: Outcome) -> None:
        """Adds what was found besides the trials' verdicts."""

    @abstractmethod
    def notes(self, comparisons: list[Comparison]) -> list[str]:
        """Returns the notes and warnings to print under these verdicts."""


def _keep_shard(subjects: Subjects[_Benchmark], old_names: dict[str, str], rules: Rules) -> None:
    """Removes from both sides the benchmarks outside the shard. `old_names` maps new names to old.

    A shard is a run of neighbours, since a program runs no further than its shard's last. A
    benchmark that only the old side has goes with the neighbour before it.
    """
    (part, parts), count = rules.shard, len(subjects.new)
    part_of = {name: 1 + index * parts // count for index, name in enumerate(subjects.new)}
    new_names, last_part = {old_name: name for name, old_name in old_names.items()}, 1
    for name in list(subjects.old):
        if name in new_names:
            last_part = part_of[new_names[name]]
        if last_part != part:
            del subjects.old[name]
    for name in [name for name in subjects.new if part_of[name] != part]:
        del subjects.new[name]


def compare(
    subjects: Subjects[_Benchmark],
    rules: Rules,
    scheduler: Scheduler,
    watch: Callable[[Referee], object] = id,
) -> Outcome:
    """Measures both sides until every benchmark is decided or the budget ends.

    The verdicts are in the new side's order, followed by the removed benchmarks. `watch` is given
    the referee before it starts, so that the caller can show progress.
    """
    began, meter = scheduler.worked_s(), LoadMeter()

    def spent_s() -> float:
        return scheduler.worked_s() - began

    subjects.open(scheduler)
    old_names = former_names(subjects.old, subjects.new)
    _keep_shard(subjects, old_names, rules)
    is_judged = rules.judged.search if rules.judged else bool
    with Round() as first:
        plans = {
            name: subjects.plan(name, subjects.old.get(old_names.get(name, "")), first)
            for name in filter(is_judged, subjects.new)
        }
    trials = [plan for plan in plans.values() if isinstance(plan, Trial)]
    subjects.prepare((rules.budget_s or math.inf) - spent_s())
    referee = Referee(trials, subjects, spent_s, rules.budget_s)
    watch(referee)
    referee.decide()
    comparisons = []
    for name, plan in plans.items():
        comparisons.append(plan.found if isinstance(plan, Trial) else plan)
        if old_names.get(name, name) != name:
            comparisons[-1].note += f"; it was {old_names[name]}"
    kept = set(old_names.values())
    removed = [
        Comparison(name, REMOVED) for name in filter(is_judged, subjects.old) if name not in kept
    ]
    outcome = Outcome(comparisons + removed, referee.needed_s(), meter.share())
    subjects.complete(outcome)
    return outcome
