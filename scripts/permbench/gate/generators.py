"""Two builds of the generators, as subjects of the gate. Both sides are measured the same way."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from permbench.errors import PermbenchError
from permbench.gate import evidence
from permbench.gate.paired import Method, Rules, Subjects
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

_Found = TypeVar("_Found")
_Sides = tuple[Job, ...]
_LABELS = ("base", "working tree")
# The least slowdowns that count in the parts that slices do not see, which get few samples.
_OF_THE_REST = 0.10
_OF_A_WHOLE_RUN = 0.25  # one process can be nearly this slow throughout
_WORTH_THE_REAL_N_S = 0.12  # a whole run as short as this keeps its n
_SAMPLES_TO_DECIDE = 2 * 128  # on both sides; a ratio that varies by 7% then has ±2.5%


@dataclass(frozen=True)
class Side:
    programs: Programs
    candidates: tuple[str, ...] = ()


class _FailedError(Exception):
    def __init__(self, errors: dict[str, tuple[str | None, bool]]) -> None:
        self.errors = errors


def _on_each(sides: _Sides, action: Callable[[Job], _Found]) -> tuple[_Found, ...]:
    """Tries every side before it raises _FailedError, which tells on which it failed."""
    found, errors = [], dict[str, tuple[str | None, bool]]()
    for label, job in zip(_LABELS[-len(sides) :], sides, strict=True):
        try:
            found.append(action(job))
            errors[label] = None, False
        except PermbenchError as error:
            errors[label] = stored_text(error), False
    if len(found) < len(sides):
        raise _FailedError(errors)
    return tuple(found)


@dataclass(eq=False)
class _Rest:
    """A whole run at a small n, and calls over random ranks and the last ranks of the real n.
    Between them they pass through set-up, tidying and the end of every loop."""

    measurement: Measurement
    short: Job
    real: Job
    ranks: RankRange | None  # if it takes ranges
    needs_all_cores: bool = False
    position: int = 0
    cost_s: float = 2 * SAMPLE_S

    def sample(self, current: Round) -> float:
        seconds, harness = self.short.sample(current), self.short.harness_in(current)
        for place in (current.place, 1):
            seconds += self.ranks.seconds_at(place, self.real, harness) if self.ranks else 0
        return seconds


def _jobs_of(side: Side, rules: Rules) -> dict[str, Job]:
    """Without a filter, the library's generators: nothing else is this project's to regress."""
    with side.programs.harness() as harness:
        catalog = harness.catalog()
    pattern, n = rules.pattern, rules.n or PUBLISHED_N
    workloads = dict.fromkeys(name for each in catalog.offered for name in each.workloads)
    wanted = workloads if pattern and "/" in pattern.pattern else ["barrier"]
    cases = [
        each.case(work, n) for each in catalog.offered for work in wanted if work in each.workloads
    ]
    own = [case_of(name, CANDIDATE, "", work, n) for name in side.candidates for work in wanted]
    if pattern:
        cases = [case for case in cases + catalog.operations if selection.matches(pattern, case)]
        own = [case for case in own if len(wanted) == 1 or selection.matches(pattern, case)]
    else:
        cases = [c for c in cases if not isinstance(c, Outsider) and not rules.candidates_only]
    return {
        case.name: new_job(case, 0, side.programs, list(side.candidates)) for case in cases + own
    }


def _prepare(job: Job, current: Round) -> Catalog:
    harness = job.harness_in(current)
    catalog = harness.catalog()
    pilot.time_whole(job, harness)
    # What a short slice misses, it misses on both sides.
    pilot.estimate_if_possible(job, harness, catalog, slice_s=SAMPLE_S)
    return catalog


def _whole(sides: _Sides, n: int, current: Round) -> _Sides:
    def at_n(job: Job) -> Job:
        whole, harness = job.sampled_by(WholeCall()), job.harness_in(current)
        whole.asked = replace(job.asked, n=n)
        pilot.time_whole(whole, harness)
        if whole.asked.needs_counting:
            whole.end_state = harness.count(whole.asked, whole.expected_s)
            whole.prove_timed_code()
        return whole

    old, new = _on_each(sides, at_n)
    new.measurement.iterations = old.measurement.iterations
    return old, new


class GeneratorSubjects(Subjects[Job]):
    layouts = LAYOUTS

    def __init__(self, old: Side | None, new: Side, rules: Rules) -> None:
        self.old, self.new = _jobs_of(old, rules) if old else {}, _jobs_of(new, rules)
        self._rules = rules
        self._measured: dict[str, _Sides] = {}  # by a comparison's name
        if not (self.old or self.new):
            known = _jobs_of(new, replace(rules, pattern=re.compile(""))).values()
            raise selection.nothing_matches(rules.pattern, [job.asked.generator for job in known])

    def _affordable_n(self, sides: _Sides) -> int:
        """For whole runs: the largest n that fits the budget, unless the real n was asked for."""
        case, rules = sides[0].asked, self._rules
        if rules.n or sides[0].expected_s <= _WORTH_THE_REAL_N_S:
            return case.n
        longest_s = (rules.budget_s or rules.least_budget_s) / len(self.new) / _SAMPLES_TO_DECIDE
        each_s = max(job.expected_s for job in sides) / case.items
        fitting = (n for n in range(case.n + 1) if each_s * math.factorial(n) <= longest_s)
        return max([case.short_n, *fitting])

    def _choose(self, name: str, sides: _Sides, current: Round) -> Method:
        """What cannot be estimated on both sides is timed whole."""
        catalogs = _on_each(sides, lambda job: _prepare(job, current))
        old, new = sides
        case, threshold = old.asked, self._rules.threshold_of(name)
        self._measured[name] = sides
        last = None
        ranges = isinstance(case, Operation) or catalogs[1].contenders[case.generator].takes_ranges
        if not ranges:
            runs = tuple(replace(job.sampled_by(WholeCall()), end_state=None) for job in sides)
            last = Trial(name, runs, max(threshold, _OF_A_WHOLE_RUN), _LABELS, "in whole runs")
        if old.measurement.is_estimate and type(old.sampler) is type(new.sampler):
            new.sampler = old.sampler
            ranks = RankRange.lasting(old, SAMPLE_S / 3) if ranges else None
            shorts = zip(sides, _whole(sides, case.short_n, current), strict=True)
            rests = tuple(_Rest(short.measurement, short, job, ranks) for job, short in shorts)
            part = "in set-up, in the middle or at the end of a run"
            rest = Trial(name, rests, max(threshold, _OF_THE_REST), _LABELS, part)
            return Method([Trial(name, sides, threshold, _LABELS), rest], "estimate", last)
        n = self._affordable_n(sides)
        name = replace(old.measurement.case, n=n).name
        self._measured[name] = _whole(sides, n, current)
        trials = [Trial(name, self._measured[name], threshold, _LABELS)]
        if n == case.n:
            return Method(trials, "whole")
        cause = (
            "it cannot be estimated"
            if catalogs[0].even_workloads
            else "the base is too old for estimates"
        )
        return Method(trials, f"whole at n = {n}, as {cause}", last)

    def method(self, name: str, old: Job | None, first: Round) -> Method | Comparison:
        sides = (old, self.new[name]) if old else (self.new[name],)
        try:
            _on_each(sides, lambda job: job.verify(job.harness_in(first)))
            return self._choose(name, sides, first) if old else Comparison(name, ADDED)
        except _FailedError as failed:
            return failure(name, failed.errors)

    def notes(self, comparisons: list[Comparison]) -> list[str]:
        return [evidence.add_counts(comparisons, self._measured)]
