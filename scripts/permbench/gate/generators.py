"""Prepares two builds of the generators for the gate. A sample is a whole run, in which the two
sides take turns."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from permbench.build import workloads
from permbench.build.recipe import Recipe
from permbench.errors import PermbenchError
from permbench.gate import evidence
from permbench.gate.paired import Rules, Subjects
from permbench.gate.trial import LOOKS, Trial
from permbench.gate.verdicts import Comparison, failure
from permbench.measure import pilot, selection
from permbench.measure.counting import benchmarks
from permbench.measure.counting.loops import Loop
from permbench.measure.harness import CANDIDATE, Catalog
from permbench.measure.job import Job, new_job
from permbench.measure.launcher import Launcher, catalog_of
from permbench.measure.rounds import Round
from permbench.measure.scheduler import Scheduler, stored_text
from permbench.measure.settings import Settings
from permbench.published import PUBLISHED_N
from permbench.results.cases import Case, Outsider, case_of
from permbench.results.model import ADDED, LAYOUTS

_Sides = tuple[Job, ...]
_LABELS = ("base", "working tree")
# The default budget, in first looks at the whole suite. The fewest are meant to find a slowdown,
# and the ample number also to clear most other benchmarks, as far as they fit in _AMPLE_S.
_FEWEST_LOOKS, _AMPLE_LOOKS, _AMPLE_S, _LEAST_S = 2, 12, 120, 45


@dataclass(frozen=True)
class Side:
    """One build of perm-bench, and the names of the user's own generators in it."""

    launcher: Launcher
    candidates: tuple[str, ...] = ()


def _on_each_side(sides: _Sides, action: Callable[[Job], None]) -> bool:
    """Carries out the action, records its errors, and returns whether there were none. It tries
    every side, because who is blamed depends on whether the old side fails too."""
    for job in sides:
        try:
            action(job)
        except PermbenchError as error:
            job.measurement.fail(stored_text(error))
    return all(job.measurement.error is None for job in sides)


def _of_libperm(cases: list[Case], catalog: Catalog) -> list[Case]:
    """Returns the library's own generators and operations. An operation's variant is an order or
    the name of a library."""
    variants = {"libperm", *(contender.order for contender in catalog.offered)}
    operations = [case for case in catalog.operations if case.workload in variants]
    return [case for case in cases if not isinstance(case, Outsider)] + operations


def _jobs_of(side: Side, rules: Rules) -> dict[str, Job]:
    """Returns the jobs that the rules select on one side, by name.

    Without a filter, other people's code is left out, since a change to this project cannot slow
    it down. Workloads other than the barrier are taken only if the filter has a slash.
    """
    catalog = catalog_of(side.launcher)
    pattern, n = rules.pattern, rules.n or PUBLISHED_N
    known = dict.fromkeys(name for contender in catalog.offered for name in contender.offsets)
    wanted = known if pattern and "/" in pattern.pattern else ["barrier"]
    cases = [
        contender.case(work, n)
        for contender in catalog.offered
        for work in wanted
        if work in contender.offsets
    ]
    candidates = [
        case_of(name, CANDIDATE, "", work, n) for name in side.candidates for work in wanted
    ]
    if pattern:
        cases = [case for case in cases + catalog.operations if selection.matches(pattern, case)]
        candidates = [
            case for case in candidates if len(wanted) == 1 or selection.matches(pattern, case)
        ]
    else:
        cases = [] if rules.candidates_only else _of_libperm(cases, catalog)
    return {
        case.name: new_job(case, 0, side.launcher, list(side.candidates))
        for case in cases + candidates
    }


def not_needed(recipe: Recipe, rules: Rules) -> frozenset[str]:
    """Returns what a side's build can leave out under these rules."""
    is_any_work = rules.pattern and "/" in rules.pattern.pattern
    pattern = rules.pattern or re.compile("^$" if rules.candidates_only else "")
    names = workloads.built_in() if is_any_work else ["barrier"]
    settings = Settings(workloads=names, sizes=[rules.n or PUBLISHED_N], pattern=pattern)
    return selection.not_needed(recipe, settings)


def _count_visits(job: Job) -> None:
    if job.asked.needs_counting:
        job.end_state = job.count_visits()


def _time_alike(old: Job, new: Job) -> None:
    """Gives both sides the same clock, the same iterations, and at first equal turns. Their
    forecasts are too rough to tell them apart."""
    if old.measurement.waits or new.measurement.waits:
        old.mark_as_waiting()
        new.mark_as_waiting()
    new.measurement.iterations = old.measurement.iterations
    old.expected_s = new.expected_s = max(old.expected_s, new.expected_s)


class GeneratorSubjects(Subjects[Job]):
    """The generators of the base and of the working tree. `old` is None if there is no base to
    time, and every benchmark is then added."""

    def __init__(self, old: Side | None, new: Side, rules: Rules) -> None:
        self.old, self.new = _jobs_of(old, rules) if old else {}, _jobs_of(new, rules)
        self._rules = rules
        self._measured: dict[str, _Sides] = {}  # the old and new job, by comparison's name
        if not (self.old or self.new):
            catalog = catalog_of(new.launcher)
            known = [one.name for one in catalog.offered] + [
                op.generator for op in catalog.operations
            ]
            raise selection.nothing_matches(rules.pattern, [*known, *new.candidates])

    def open(self, scheduler: Scheduler) -> None:
        self._scheduler, self._rounds_done = scheduler, 0

    def plan(self, name: str, old: Job | None, first: Round) -> Trial | Comparison:
        new = self.new[name]
        sides = (old, new) if old else (new,)

        def verify(job: Job) -> None:
            job.verify(job.shared_harness(first))
            pilot.forecast(job, job.shared_harness(first))

        if not _on_each_side(sides, verify):
            measured = [job.measurement for job in sides]
            return failure(name, dict(zip(_LABELS[-len(sides) :], measured, strict=True)))
        if old is None:
            return Comparison(name, ADDED)
        _time_alike(old, new)
        self._measured[name] = sides
        return Trial(
            name, (old.measurement, new.measurement), self._rules.threshold_of(name), _LABELS
        )

    def prepare(self, left_s: float) -> None:
        jobs = [job for sides in self._measured.values() for job in sides]
        counting_s = sum(2 * job.expected_s for job in jobs if job.asked.needs_counting)
        round_s = math.fsum(map(self._cost_s, jobs))
        # A pair of runs is never cut short, however small the budget.
        pair_s = max((2 * job.cost_s for job in jobs), default=0)
        first_look_s = min(LOOKS[0] * round_s, left_s)
        least_s = counting_s + max(pair_s, first_look_s)
        pilot.announce_if_long(least_s, pilot.SMALLER_RUN, "the first verdicts will take about")
        for sides in self._measured.values():
            _on_each_side(sides, _count_visits)

    def _cost_s(self, job: Job) -> float:
        return job.cost_s / self._scheduler.rounds_at_once([job])

    def costs_s(self, trials: Sequence[Trial]) -> list[float]:
        return [sum(map(self._cost_s, self._measured[trial.name])) for trial in trials]

    def take(self, rounds: dict[Trial, int], is_cut_short: Callable[[], bool]) -> None:
        at_once = self._scheduler.rounds_at_once(self._measured[t.name][-1] for t in rounds)
        for start in range(0, max(rounds.values()), at_once):
            batch = [
                [
                    self._measured[t.name]
                    for t, n in rounds.items()
                    if ahead < n and not t.has_failed
                ]
                for ahead in range(start, start + at_once)
            ]
            if batch[0] and not is_cut_short():
                self._scheduler.take(self._rounds_done, [*filter(None, batch)], is_cut_short)
                self._rounds_done += at_once

    def budget_s(self, prepared_s: float, first_look_s: float) -> float:
        ample_s = min(_AMPLE_LOOKS * first_look_s, _AMPLE_S)
        return max(prepared_s + _FEWEST_LOOKS * first_look_s, ample_s, _LEAST_S)

    def count(self, name: str, side: int, limit_s: float) -> Loop:
        return benchmarks.of_job(self._measured[name][side], limit_s)

    def notes(self, comparisons: list[Comparison]) -> list[str]:
        layouts = f"The times are averaged over {LAYOUTS} code layouts."
        return [layouts, *evidence.add_counts(comparisons, self._measured)]
