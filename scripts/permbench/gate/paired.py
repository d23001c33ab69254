"""The gate itself: verifies two builds and measures them against each other."""

import functools
import random
import re
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from permbench.gate import methods, sequential, whole_runs
from permbench.gate.methods import REST, Method
from permbench.gate.trials import Pair, SideError, Sides, Trial, on_side
from permbench.gate.verdicts import ADDED, BROKEN, REMOVED, SLOWER, Comparison
from permbench.measure import selection
from permbench.measure.harness import Catalog
from permbench.measure.job import Job
from permbench.measure.programs import Programs
from permbench.measure.roster import Harnesses, new_job
from permbench.published import PUBLISHED_N
from permbench.results.model import CANDIDATE, LAYOUTS, YARDSTICK_FORMS, Case
from permbench.system import machine, process

SIDES = ("base", "working tree")
LEAST_THRESHOLD_OF_REST = 0.10  # the rest of a run gets few samples
_LONGEST_WHOLE_S = 0.2
_SAMPLES_TO_DECIDE = 2 * LAYOUTS * 24  # both sides, to the second look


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


def jobs_of(side: Side, rules: Rules) -> dict[str, Job]:
    """Without a filter, the library's generators: nothing else is this project's to regress."""
    with side.programs.harness() as harness:
        catalog = harness.catalog()
    pattern, n = rules.pattern, rules.n or PUBLISHED_N
    contenders = [each for each in catalog.contenders.values() if each.form != "twin"]
    workloads = dict.fromkeys(name for each in contenders for name in each.workloads)
    wanted = workloads if pattern and "/" in pattern.pattern else ["barrier"]
    cases = [
        Case(each.name, each.form, each.order, workload, n)
        for each in contenders
        for workload in wanted
        if workload in each.workloads
    ]
    own = [
        Case(name, CANDIDATE, "", workload, n) for name in side.candidates for workload in wanted
    ]
    if pattern:
        cases = [case for case in cases + catalog.operations if selection.matches(pattern, case)]
        own = [case for case in own if len(wanted) == 1 or selection.matches(pattern, case)]
    else:
        cases = [c for c in cases if c.form not in YARDSTICK_FORMS and not rules.candidates_only]
    return {
        case.name: new_job(case, 0, side.programs, list(side.candidates)) for case in cases + own
    }


def _failure(name: str, failed: SideError) -> Comparison:
    note = " ".join(f"{SIDES[failed.side]}: {failed.error} {failed.error.detail}".split())
    return Comparison(name, BROKEN, note=note, broken_now=failed.side == 1)


class _Rounds:
    def __init__(self, trials: list[Trial]) -> None:
        self._trials = {trial.name: trial for trial in trials}
        self._programs = list({job.programs for trial in trials for job in trial.sides})
        self._cores = machine.timing_cores()
        self._done = 0
        self.failures: dict[str, Comparison] = {}

    def run(self, names: list[str]) -> dict[str, Pair]:
        """One round: both sides in every layout, in new processes from new copies."""
        # In random order, since one copy may get the pages that the last one gave up.
        for programs in random.sample(self._programs, len(self._programs)):
            programs.renew()
        core = self._cores[self._done % len(self._cores)]
        self._done += 1
        kept: dict[str, list[Pair]] = {name: [] for name in names}
        due = [name for name in names for _ in range(self._trials[name].pairs_per_layout)]
        for layout in random.sample(range(LAYOUTS), LAYOUTS):
            pairs: dict[str, list[Pair]] = {name: [] for name in names}
            with process.pinned(core), Harnesses(core) as harnesses:
                for name in random.sample(due, len(due)):
                    try:
                        if name not in self.failures:
                            pairs[name].append(self._trials[name].pair(harnesses, layout))
                    except SideError as failed:
                        self.failures[name] = _failure(name.removesuffix(REST), failed)
            # The pair with the middle ratio: one disturbed sample then changes nothing.
            for name in set(names) - set(self.failures):
                by_ratio = sorted(pairs[name], key=lambda pair: pair[1] / pair[0])
                kept[name].append(by_ratio[len(by_ratio) // 2])
        return {
            name: (
                statistics.geometric_mean(old for old, _ in pairs),
                statistics.geometric_mean(new for _, new in pairs),
            )
            for name, pairs in kept.items()
            if name not in self.failures
        }


def _prepare(
    name: str, jobs: list[dict[str, Job]], harnesses: Harnesses, rules: Rules
) -> Method | Comparison:
    """How to measure the benchmark, or why it is not measured. The working tree is verified first,
    so that a fault on both sides counts as its own."""
    if name not in jobs[1]:
        return Comparison(name, REMOVED)

    def verify(job: Job) -> Catalog:
        job.verify(harnesses.of(job))
        return harnesses.of(job).catalog()

    try:
        new = on_side(1, functools.partial(verify, jobs[1][name]))
        if name not in jobs[0]:
            return Comparison(name, ADDED)
        old = on_side(0, functools.partial(verify, jobs[0][name]))
        share_s = rules.budget_s / len(jobs[1]) / _SAMPLES_TO_DECIDE
        longest_s = float("inf") if rules.n else min(share_s, _LONGEST_WHOLE_S)
        return methods.choose((jobs[0][name], jobs[1][name]), (old, new), harnesses, longest_s)
    except SideError as failed:
        return _failure(name, failed)


def _verdict(method: Method, judged: dict[str, Comparison], threshold: float) -> Comparison:
    main, *rest = (judged[trial.name] for trial in method.trials)
    for each in [main, *rest]:
        if each.verdict == BROKEN:
            return each
    if main.verdict != SLOWER:
        for each in rest:
            if each.verdict == SLOWER:
                where = "in set-up, in the middle or at the end of a run"
                return replace(each, name=main.name, note=f"{where}; {each.note}")
        try:
            if method.unseen and (found := whole_runs.slowdown(method.unseen, threshold)):
                return found
        except SideError as failed:
            return _failure(main.name, failed)
    return replace(main, note=f"{method.description}; {main.note}")


def compare_builds(
    old: Side,
    new: Side,
    rules: Rules,
    on_round: Callable[[float], None] = lambda left_s: None,
    now: Callable[[], float] = time.monotonic,
) -> Outcome:
    deadline = now() + rules.budget_s
    jobs = [jobs_of(side, rules) for side in (old, new)]
    if not any(jobs):
        everything = jobs_of(new, replace(rules, pattern=re.compile(""))).values()
        raise selection.nothing_matches(rules.pattern, [job.asked.generator for job in everything])
    with Harnesses(machine.timing_cores()[0]) as harnesses:
        prepared = [_prepare(name, jobs, harnesses, rules) for name in jobs[1] | jobs[0]]
    chosen = [each for each in prepared if isinstance(each, Method)]
    trials = [trial for method in chosen for trial in method.trials]
    of_rest = max(rules.threshold, LEAST_THRESHOLD_OF_REST)
    thresholds = {trial.name: of_rest if trial.short else rules.threshold for trial in trials}
    last_look = now()

    def out_of_time() -> bool:
        """True if another round as long as the last would not fit."""
        nonlocal last_look
        round_s, last_look = now() - last_look, now()
        on_round(max(deadline - last_look, 0))
        return last_look + round_s >= deadline

    rounds = _Rounds(trials)
    judged = sequential.decide(thresholds, rounds.run, out_of_time) | rounds.failures
    return Outcome(
        [
            _verdict(each, judged, rules.threshold) if isinstance(each, Method) else each
            for each in prepared
        ],
        {name: (jobs[0][name], job) for name, job in jobs[1].items() if name in jobs[0]}
        | {method.trials[0].name: method.trials[0].sides for method in chosen},
    )
