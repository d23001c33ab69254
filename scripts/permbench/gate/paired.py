"""The gate itself: verifies two builds and measures them against each other."""

import re
from dataclasses import dataclass, field, replace

from permbench.analysis.verdict import SLOWER, UNDECIDED
from permbench.gate import methods, sequential
from permbench.gate.methods import Method, SideError, Sides, on_side
from permbench.gate.verdicts import ADDED, BROKEN, REMOVED, Comparison
from permbench.measure import selection
from permbench.measure.harness import CANDIDATE
from permbench.measure.job import Job, new_job
from permbench.measure.programs import Programs
from permbench.measure.scheduler import Round, Scheduler, stored_text
from permbench.published import PUBLISHED_N
from permbench.results.cases import (
    Outsider,
    case_of,
)

_SAMPLES_TO_DECIDE = 2 * 128  # on both sides; a ratio that varies by 7% then has ±2.5%


@dataclass(frozen=True)
class Rules:
    threshold: float
    budget_s: float
    pattern: re.Pattern[str] | None = None
    n: int | None = None  # if given, it is kept even for what must be timed whole
    candidates_only: bool = False


@dataclass(frozen=True)
class Side:
    programs: Programs
    candidates: tuple[str, ...] = ()


@dataclass(frozen=True)
class Outcome:
    comparisons: list[Comparison]
    measured: dict[str, Sides]  # by a comparison's name
    warnings: list[str] = field(default_factory=list)


def jobs_of(side: Side, rules: Rules) -> dict[str, Job]:
    """Without a filter, the library's generators: nothing else is this project's to regress."""
    with side.programs.harness() as harness:
        catalog = harness.catalog()
    pattern, n = rules.pattern, rules.n or PUBLISHED_N
    contenders = catalog.offered
    workloads = dict.fromkeys(name for each in contenders for name in each.workloads)
    wanted = workloads if pattern and "/" in pattern.pattern else ["barrier"]
    cases = [
        each.case(workload, n)
        for each in contenders
        for workload in wanted
        if workload in each.workloads
    ]
    own = [
        case_of(name, CANDIDATE, "", workload, n) for name in side.candidates for workload in wanted
    ]
    if pattern:
        cases = [case for case in cases + catalog.operations if selection.matches(pattern, case)]
        own = [case for case in own if len(wanted) == 1 or selection.matches(pattern, case)]
    else:
        cases = [c for c in cases if not isinstance(c, Outsider) and not rules.candidates_only]
    return {
        case.name: new_job(case, 0, side.programs, list(side.candidates)) for case in cases + own
    }


def _prepare(
    name: str, jobs: list[dict[str, Job]], first: Round, rules: Rules
) -> Method | Comparison:
    """How to measure the benchmark, or why it is not measured. The working tree is verified first,
    so that a fault on both sides counts as its own."""
    old, new = (side.get(name) for side in jobs)
    if new is None:
        return Comparison(name, REMOVED)
    try:
        on_side(1, lambda: new.verify(new.harness_in(first)))
        if old is None:
            return Comparison(name, ADDED)
        on_side(0, lambda: old.verify(old.harness_in(first)))
        longest_s = float("inf") if rules.n else rules.budget_s / len(jobs[1]) / _SAMPLES_TO_DECIDE
        return methods.choose((old, new), first, rules.threshold, longest_s)
    except SideError as failed:
        return sequential.failure(name, failed.side, stored_text(failed.error))


def _verdict(method: Method, scheduler: Scheduler) -> Comparison:
    """The worst of its parts. The whole run is one pair, and more only while it looks slower."""
    main, *parts = method.trials
    is_settled = any(each.found.verdict in (BROKEN, SLOWER) for each in method.trials)
    if method.whole_run and not is_settled:
        sequential.decide([method.whole_run], scheduler, 0)
        if method.whole_run.has_failed or method.whole_run.looks_slower:
            parts.append(method.whole_run)
    for verdict in (BROKEN, SLOWER):
        for each in (each for each in (main, *parts) if each.found.verdict == verdict):
            where = "" if verdict == BROKEN else f"{each.part or method.description}; "
            return replace(each.found, note=where + each.found.note)
    found = replace(main.found, note=f"{method.description}; {main.found.note}")
    for each in (each for each in parts if each.is_open and not main.is_open):
        found.verdict = UNDECIDED
        so_far = f"{main.found.verdict} ({method.description})"
        found.note = f"{so_far}, but undecided {each.part}; {each.found.note}"
    return found


def compare_builds(old: Side, new: Side, rules: Rules, scheduler: Scheduler) -> Outcome:
    deadline = scheduler.now() + rules.budget_s
    jobs = [jobs_of(side, rules) for side in (old, new)]
    if not any(jobs):
        everything = jobs_of(new, replace(rules, pattern=re.compile(""))).values()
        raise selection.nothing_matches(rules.pattern, [job.asked.generator for job in everything])
    with Round(scheduler, scheduler.cores[0]) as first:
        prepared = [_prepare(name, jobs, first, rules) for name in jobs[1] | jobs[0]]
    chosen = [each for each in prepared if isinstance(each, Method)]
    trials = [trial for method in chosen for trial in method.trials]
    sequential.decide(trials, scheduler, deadline - scheduler.now())
    return Outcome(
        [_verdict(each, scheduler) if isinstance(each, Method) else each for each in prepared],
        {name: (jobs[0][name], job) for name, job in jobs[1].items() if name in jobs[0]}
        | {method.trials[0].name: method.sides for method in chosen},
    )
