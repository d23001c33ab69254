"""The gate: matches the benchmarks of two subjects, and measures them against each other.

It does not know whether they are generators or a user's programs. Those are in generators.py and
programs.py.
"""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from permbench.analysis.verdict import SLOWER, UNDECIDED
from permbench.gate.sequential import Budget, Referee
from permbench.gate.trial import Trial
from permbench.gate.verdicts import BROKEN, NOT_REACHED, REMOVED, Comparison
from permbench.measure.scheduler import Benchmark, Round, Scheduler
from permbench.results.names import former_names

_Benchmark = TypeVar("_Benchmark", bound=Benchmark)
_WHOLE_RUNS_S = 120  # for the last trials, while they look slower


@dataclass(frozen=True)
class Rules:
    threshold: float
    budget_s: float | None  # without one, it follows the suite
    pattern: re.Pattern[str] | None = None  # the benchmarks that may run
    n: int | None = None  # if given, it is kept even for what must be timed whole
    candidates_only: bool = False
    least_budget_s: float = 45  # with the counts, a check of the generators ends within a minute
    thresholds: tuple[tuple[re.Pattern[str], float], ...] = ()  # the last that matches counts
    shard: tuple[int, int] = (1, 1)  # which of how many parts
    judged: re.Pattern[str] | None = None  # those that get a verdict, if not all

    def threshold_of(self, name: str) -> float:
        matching = (value for pattern, value in reversed(self.thresholds) if pattern.search(name))
        return next(matching, self.threshold)


@dataclass(frozen=True)
class Method:
    """How one benchmark is measured."""

    trials: list[Trial]  # the benchmark itself, then perhaps the rest of its run
    description: str = ""
    last: Trial | None = None  # too long for the rounds: one pair, and more while it looks slower


class Subjects(ABC, Generic[_Benchmark]):
    """The old and the new side, with their benchmarks by name."""

    old: dict[str, _Benchmark]
    new: dict[str, _Benchmark]
    layouts: int
    waits_for_quiet = True  # whether the probes choose the core and the moment of each sample

    @abstractmethod
    def method(self, name: str, old: _Benchmark | None, first: Round) -> Method | Comparison:
        """Verifies the new side's benchmark and any old one. Where they cannot be measured, this
        gives the verdict at once."""

    @abstractmethod
    def notes(self, comparisons: list[Comparison]) -> list[str]:
        """What the reader of those verdicts should know."""


@dataclass(frozen=True)
class Outcome:
    comparisons: list[Comparison]
    needed_s: float  # the budget that would do for the suite


def _verdict(method: Method, scheduler: Scheduler) -> Comparison:
    """The worst of its trials."""
    main, *parts = method.trials
    if method.last and not any(t.found.verdict in (BROKEN, SLOWER) for t in method.trials):
        Referee([method.last], scheduler, Budget(0, least_overtime_s=_WHOLE_RUNS_S)).decide()
        if method.last.has_failed or method.last.looks_slower:
            parts.append(method.last)

    def described(trial: Trial, where: str) -> Comparison:
        is_plain = not where or trial.found.verdict == BROKEN or trial.found.note == NOT_REACHED
        return replace(trial.found, note=("" if is_plain else f"{where}; ") + trial.found.note)

    for verdict in (BROKEN, SLOWER):
        for trial in (trial for trial in (main, *parts) if trial.found.verdict == verdict):
            return described(trial, trial.part or method.description)
    for trial in (trial for trial in parts if trial.is_open and not main.is_open):
        so_far = f"{main.found.verdict} ({method.description}), but undecided {trial.part}"
        return replace(main.found, verdict=UNDECIDED, note=f"{so_far}; {trial.found.note}")
    return described(main, method.description)


def _keep_shard(subjects: Subjects[_Benchmark], former: dict[str, str], rules: Rules) -> None:
    """The parts are runs of neighbours, since a benchmark may read what an earlier one left. One
    that was removed goes with the neighbour before it."""
    (part, parts), count = rules.shard, len(subjects.new)
    part_of = {name: 1 + index * parts // count for index, name in enumerate(subjects.new)}
    now, last_part = {then: name for name, then in former.items()}, 1
    for name in list(subjects.old):
        if name in now:
            last_part = part_of[now[name]]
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
    """The verdicts are in the new side's order, and then come those that it lacks. `watch` gets the
    referee before it starts."""
    began, former = scheduler.worked_s(), former_names(subjects.old, subjects.new)
    _keep_shard(subjects, former, rules)
    is_judged = rules.judged.search if rules.judged else bool
    with Round(scheduler, scheduler.cores[0]) as first:
        methods = {
            name: subjects.method(name, subjects.old.get(former.get(name, "")), first)
            for name in filter(is_judged, subjects.new)
        }
    trials = [t for each in methods.values() if isinstance(each, Method) for t in each.trials]
    budget = Budget(rules.budget_s, rules.least_budget_s)
    referee = Referee(trials, scheduler, budget, scheduler.worked_s() - began)
    watch(referee)
    referee.decide()
    found = []
    for name, method in methods.items():
        found.append(_verdict(method, scheduler) if isinstance(method, Method) else method)
        if former.get(name, name) != name and found[-1].note != NOT_REACHED:
            found[-1].note += f"; it was {former[name]}"
    kept = set(former.values())
    gone = [
        Comparison(name, REMOVED) for name in filter(is_judged, subjects.old) if name not in kept
    ]
    return Outcome(found + gone, math.ceil(budget.needed_s))
