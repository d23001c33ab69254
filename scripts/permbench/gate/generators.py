"""Prepares two builds of the generators for the gate, and chooses how to time each benchmark.

Both sides are always timed in the same way, so that a bias of the method cancels in the ratio.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from permbench.errors import PermbenchError
from permbench.gate import evidence
from permbench.gate.paired import Rules, Subjects, TrialPlan
from permbench.gate.trial import Trial
from permbench.gate.verdicts import ADDED, Comparison, failure
from permbench.measure import pilot, selection
from permbench.measure.harness import CANDIDATE, Catalog
from permbench.measure.job import SAMPLE_S, Job, WholeCall, new_job
from permbench.measure.parts import RankRange
from permbench.measure.programs import Programs
from permbench.measure.scheduler import Round, stored_text
from permbench.published import PUBLISHED_N
from permbench.results.cases import Operation, Outsider, case_of
from permbench.results.model import LAYOUTS, Measurement

_Result = TypeVar("_Result")
_Sides = tuple[Job, ...]
_LABELS = ("base", "working tree")
# An estimate times only a part of a run, so extra trials cover the rest. They get few samples, and
# so have these larger minimum thresholds.
_REST_THRESHOLD = 0.10
_WHOLE_RUN_THRESHOLD = 0.25  # by chance, one process can be nearly this much slower throughout
_WORTH_THE_REAL_N_S = 0.12  # a whole run this short is never moved to a smaller n
# The budget should allow 128 samples on each side. A ratio that varies by 7% then has an interval
# of about ±2.5%, which is inside the default threshold.
_SAMPLES_TO_DECIDE = 2 * 128


@dataclass(frozen=True)
class Side:
    """One build of perm-bench, and the names of the user's own generators in it."""

    programs: Programs
    candidates: tuple[str, ...] = ()


class _FailedError(Exception):
    """An action failed on at least one side. `errors` is in the form that `failure` takes."""

    def __init__(self, errors: dict[str, tuple[str | None, bool]]) -> None:
        self.errors = errors


def _on_each_side(sides: _Sides, action: Callable[[Job], _Result]) -> tuple[_Result, ...]:
    """Returns the action's result for each side. It tries every side before it raises _FailedError,
    because who is blamed depends on whether the old side fails too."""
    results, errors = [], dict[str, tuple[str | None, bool]]()
    for label, job in zip(_LABELS[-len(sides) :], sides, strict=True):
        try:
            results.append(action(job))
            errors[label] = None, False
        except PermbenchError as error:
            errors[label] = stored_text(error), False
    if len(results) < len(sides):
        raise _FailedError(errors)
    return tuple(results)


@dataclass(eq=False)
class _RestOfRun:
    """A benchmark for the parts of a run that an estimate may miss.

    A sample is a whole run at a small n plus, if the generator takes ranges of ranks, a random
    range and the last range at the real n. Together they pass through the set-up, the tidying and
    the end of every loop.
    """

    measurement: Measurement
    short: Job  # at the small n
    real: Job  # at the real n
    ranks: RankRange | None  # None if the generator takes no ranges
    needs_all_cores: bool = False
    position: int = 0
    cost_s: float = 2 * SAMPLE_S

    def sample(self, current: Round) -> float:
        seconds, harness = self.short.sample(current), self.short.harness_in(current)
        for place in (current.place, 1):
            seconds += self.ranks.seconds_at(place, self.real, harness) if self.ranks else 0
        return seconds


def _jobs_of(side: Side, rules: Rules) -> dict[str, Job]:
    """Returns the jobs that the rules select on one side, by name.

    Without a filter, peers and listings are left out, since a change to this project cannot slow
    them down. Workloads other than the barrier are taken only if the filter has a slash.
    """
    with side.programs.harness() as harness:
        catalog = harness.catalog()
    pattern, n = rules.pattern, rules.n or PUBLISHED_N
    workloads = dict.fromkeys(name for contender in catalog.offered for name in contender.workloads)
    wanted = workloads if pattern and "/" in pattern.pattern else ["barrier"]
    cases = [
        contender.case(work, n)
        for contender in catalog.offered
        for work in wanted
        if work in contender.workloads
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
        cases = [
            case for case in cases if not isinstance(case, Outsider) and not rules.candidates_only
        ]
    return {
        case.name: new_job(case, 0, side.programs, list(side.candidates))
        for case in cases + candidates
    }


def _prepare(job: Job, current: Round) -> Catalog:
    """Finds how long the job takes, and switches it to estimates if it can. Returns the catalog of
    its build."""
    harness = job.harness_in(current)
    catalog = harness.catalog()
    pilot.time_whole(job, harness)
    # A shorter slice than usual will do: what it misses, it misses on both sides.
    pilot.estimate_if_possible(job, harness, catalog, slice_s=SAMPLE_S)
    return catalog


def _whole_jobs(sides: _Sides, n: int, current: Round) -> _Sides:
    """Returns jobs that time both sides from start to end at this n, with equal iterations."""

    def at_n(job: Job) -> Job:
        whole, harness = job.sampled_by(WholeCall()), job.harness_in(current)
        whole.asked = replace(job.asked, n=n)
        pilot.time_whole(whole, harness)
        if whole.asked.needs_counting:
            whole.end_state = harness.count(whole.asked, whole.expected_s)
            whole.prove_timed_code()
        return whole

    old, new = _on_each_side(sides, at_n)
    new.measurement.iterations = old.measurement.iterations
    return old, new


class GeneratorSubjects(Subjects[Job]):
    """The generators of the base and of the working tree. `old` is None if there is no base to
    time, and every benchmark is then added."""

    layouts = LAYOUTS

    def __init__(self, old: Side | None, new: Side, rules: Rules) -> None:
        self.old, self.new = _jobs_of(old, rules) if old else {}, _jobs_of(new, rules)
        self._rules = rules
        self._measured: dict[str, _Sides] = {}  # the old and new job, by comparison's name
        if not (self.old or self.new):
            known = _jobs_of(new, replace(rules, pattern=re.compile(""))).values()
            raise selection.nothing_matches(rules.pattern, [job.asked.generator for job in known])

    def _affordable_n(self, sides: _Sides) -> int:
        """Returns the n for whole runs: the largest at which enough samples fit this benchmark's
        share of the budget. The real n stays if the user asked for it, or if it is quick."""
        case, rules = sides[0].asked, self._rules
        if rules.n or sides[0].expected_s <= _WORTH_THE_REAL_N_S:
            return case.n
        longest_s = (rules.budget_s or rules.least_budget_s) / len(self.new) / _SAMPLES_TO_DECIDE
        item_s = max(job.expected_s for job in sides) / case.items
        fitting = (n for n in range(case.n + 1) if item_s * math.factorial(n) <= longest_s)
        return max([case.short_n, *fitting])

    def _choose(self, name: str, sides: _Sides, current: Round) -> TrialPlan:
        """Chooses the trials for one benchmark.

        If both sides can be estimated in the same way, they are, with a second trial for the rest
        of the run. Otherwise both are timed whole, perhaps at a smaller n.
        """
        catalogs = _on_each_side(sides, lambda job: _prepare(job, current))
        old, new = sides
        case, threshold = old.asked, self._rules.threshold_of(name)
        self._measured[name] = sides
        last = None
        takes_ranges = (
            isinstance(case, Operation) or catalogs[1].contenders[case.generator].takes_ranges
        )
        # Without ranges, only a whole run can reach the later ranks of the real n.
        if not takes_ranges:
            runs = tuple(replace(job.sampled_by(WholeCall()), end_state=None) for job in sides)
            last = Trial(name, runs, max(threshold, _WHOLE_RUN_THRESHOLD), _LABELS, "in whole runs")
        if old.measurement.is_estimate and type(old.sampler) is type(new.sampler):
            new.sampler = old.sampler
            ranks = RankRange.lasting(old, SAMPLE_S / 3) if takes_ranges else None
            shorts = zip(sides, _whole_jobs(sides, case.short_n, current), strict=True)
            rests = tuple(_RestOfRun(short.measurement, short, job, ranks) for job, short in shorts)
            part = "in set-up, in the middle or at the end of a run"
            rest = Trial(name, rests, max(threshold, _REST_THRESHOLD), _LABELS, part)
            return TrialPlan([Trial(name, sides, threshold, _LABELS), rest], "estimate", last)
        n = self._affordable_n(sides)
        name = replace(old.measurement.case, n=n).name
        self._measured[name] = _whole_jobs(sides, n, current)
        trials = [Trial(name, self._measured[name], threshold, _LABELS)]
        if n == case.n:
            return TrialPlan(trials, "whole")
        cause = (
            "it cannot be estimated"
            if catalogs[0].even_workloads
            else "the base is too old for estimates"
        )
        return TrialPlan(trials, f"whole at n = {n}, as {cause}", last)

    def plan(self, name: str, old: Job | None, first: Round) -> TrialPlan | Comparison:
        sides = (old, self.new[name]) if old else (self.new[name],)
        try:
            _on_each_side(sides, lambda job: job.verify(job.harness_in(first)))
            return self._choose(name, sides, first) if old else Comparison(name, ADDED)
        except _FailedError as failed:
            return failure(name, failed.errors)

    def notes(self, comparisons: list[Comparison]) -> list[str]:
        return [evidence.add_counts(comparisons, self._measured)]
