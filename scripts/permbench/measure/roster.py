"""Keeps the list of a run's jobs, verifies them, and takes out those that fail."""

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TypeVar

from permbench.errors import PermbenchError, tell
from permbench.measure import baseline, own_work, pilot
from permbench.measure.harness import Contender
from permbench.measure.job import Job, new_job
from permbench.measure.programs import Load, Programs, catalog_of
from permbench.measure.rounds import Round
from permbench.measure.scheduler import Scheduler, stored_text
from permbench.measure.solution import Solution
from permbench.published import ORDERS_OF_TABLE_2
from permbench.results.cases import (
    CandidateCase,
    Case,
    FailedWorkload,
    Listing,
    Operation,
    Pruned,
    case_of,
)
from permbench.results.model import (
    BASELINE,
    GOOGLE_BENCHMARK,
    HYPERFINE,
    LAYOUTS,
    Cell,
    Measurement,
    Run,
)

_Found = TypeVar("_Found")
_Work = tuple[int, str, int]  # a build's index, a workload and n


def _work_of(measurement: Measurement) -> _Work:
    return measurement.build, measurement.case.workload, measurement.case.n


def _without_too_small(jobs: list[Job]) -> list[Job]:
    """Leaves out the sizes below a candidate's least n. A candidate that would have no size left,
    or that does not load, keeps its jobs, so that verification reports why."""
    for load in dict.fromkeys(job.load for job in jobs if isinstance(job.asked, CandidateCase)):
        own = [job for job in jobs if job.load == load]
        with suppress(PermbenchError), own[0].harness() as harness:
            least_n = own[0].least_n(harness)
            small = [job for job in own if job.asked.n < least_n]
            if 0 < len(small) < len(own):
                tell(f"{own[0].measurement.case.generator} is left out below n = {least_n}")
                jobs = [job for job in jobs if job not in small]
    return jobs


class Roster:
    """The jobs of one run. Adding a job also adds its measurement to the run."""

    def __init__(self, run: Run) -> None:
        self.jobs: list[Job] = []
        self._plain_runs_s: dict[_Work, float] = {}  # the expected time of each user's workload
        self._run = run

    def _report(self, failed: Measurement) -> None:
        first_line, _, detail = (failed.error or "").partition("\n")
        case, label = failed.case, self._run.builds[failed.build].label
        name = case.workload if isinstance(case, FailedWorkload) else case.generator
        tell(f"{name} [{label}]: {first_line}", detail)

    def fail(self, job: Job, error: PermbenchError, stage: str = "") -> None:
        """Records a job's failure, which discards every time of that contender in that build.

        Under a user's workload, which may itself be at fault, only the times with that workload go.
        An operation or a job under hyperfine loses only its own. `stage` is a prefix for the
        message.
        """
        failed = job.measurement
        is_isolated = failed.tool == HYPERFINE or isinstance(failed.case, Operation)
        for other in [job] if is_isolated else self.jobs:
            timed = other.measurement
            is_same = (timed.build, timed.case.generator) == (failed.build, failed.case.generator)
            if is_same and (other.asked.workload == job.asked.workload or not job.has_own_work):
                timed.fail(stage + stored_text(error))
        self._report(failed)

    def fail_workload(self, build: int, name: str, n: int, error: PermbenchError) -> None:
        """Records one failure for a user's workload at that n, and skips all its contenders."""
        failed = Measurement(case_of("workload", "workload", "", name, n), build, GOOGLE_BENCHMARK)
        failed.fail(stored_text(error))
        for measurement in (job.measurement for job in self.healthy()):
            if _work_of(measurement) == _work_of(failed):
                measurement.fail("its workload failed")
                measurement.skipped = True
        self._run.measurements.append(failed)
        self._report(failed)

    def _with_own_work(self, find: Callable[[Job], _Found]) -> dict[_Work, _Found]:
        """Calls `find` once for each build, user's workload and n. An error fails the workload."""
        found = {}
        job_by_work = {_work_of(job.measurement): job for job in self.healthy() if job.has_own_work}
        for work, job in job_by_work.items():
            try:
                found[work] = find(job)
            except PermbenchError as error:
                self.fail_workload(*work, error)
        return found

    @contextmanager
    def _verifying(self, job: Job) -> Iterator[None]:
        try:
            yield
        except PermbenchError as error:
            self.fail(job, error, "failed verification: ")

    def healthy(self) -> Iterator[Job]:
        return (job for job in self.jobs if job.measurement.error is None)

    def add(self, build: int, programs: Programs, cases: list[Case], candidates: list[str]) -> None:
        added = [new_job(case, build, programs, candidates) for case in cases]
        added = _without_too_small(added)
        self.jobs += added
        self._run.measurements += [job.measurement for job in added]

    def add_grid(self, build: int, programs: Programs, n: int) -> None:
        """Adds the jobs of those cells of the grid of conditions that were built, and any of
        libperm without optimisation. The harness lists a cell's rows as Heap, lex, swap."""
        load = Load(grid=True)

        def enter(contender: Contender, visit: str) -> Measurement:
            case = contender.case(visit, n)
            job = new_job(case, build, programs, [])
            self.jobs.append(replace(job, asked=replace(case, workload="barrier"), load=load))
            return job.measurement

        cells: dict[str, Cell] = {}
        for contender in catalog_of(programs, load=load).contenders.values():
            case = contender.case("", n)
            if case.conditions and isinstance(case, Listing):
                array, exchange, flags, visit = case.conditions.split(":")
                cell = cells.setdefault(case.conditions, Cell(array, exchange, flags, visit, []))
                cell.rows.append(enter(contender, visit))
            elif case.conditions and contender.order in ORDERS_OF_TABLE_2:
                self._run.unoptimised.append(enter(contender, "barrier"))
        self._run.cells += cells.values()

    def _jobs_of(self, cell: Cell) -> list[Job]:
        return [job for row in cell.rows for job in self.jobs if job.measurement is row]

    def verify(self) -> None:
        """Verifies each job at small n, and forecasts how long it takes. This is always quick."""
        self._plain_runs_s = self._with_own_work(own_work.expected_s)
        verified: set[tuple[int, str]] = set()
        with Round() as first:
            for job in self.healthy():
                with self._verifying(job):
                    harness = job.shared_harness(first)
                    key = (job.measurement.build, job.measurement.case.generator)
                    if key not in verified:
                        job.verify(harness)
                        verified.add(key)
                    plain_run_s = self._plain_runs_s.get(_work_of(job.measurement), 0)
                    pilot.forecast(job, harness, plain_run_s)
            self._look_for_removed_work(first)
        # All builds of a case must be timed by the same clock.
        waiting = {job.measurement.case for job in self.jobs if job.measurement.waits}
        for job in self.jobs:
            if job.measurement.case in waiting:
                job.mark_as_waiting()

    def _look_for_removed_work(self, first: Round) -> None:
        """Records how much each listing really writes, where the compiler may have removed work."""
        for cell in self._run.cells:
            cell.written = [None] * len(cell.rows)
            for index, job in enumerate(self._jobs_of(cell)):
                if cell.may_lose_work and job.measurement.error is None:
                    with self._verifying(job):
                        cell.written[index] = job.shared_harness(first).share_written(job.asked)

    def _find_answers(self) -> None:
        """Finds the answer of each user's workload, which every sample must then give. All builds
        must agree on it."""
        solutions = self._with_own_work(
            lambda job: own_work.solve(job, self._plain_runs_s[_work_of(job.measurement)])
        )
        first: dict[tuple[str, int], Solution] = {}
        for (build, name, n), solution in sorted(solutions.items()):
            wanted = first.setdefault((name, n), solution)
            if not wanted.agrees_with(solution.answer):
                differs = PermbenchError(
                    f"n = {n}: it gave {solution.answer}, but {wanted.answer} in an earlier build; "
                    "look for undefined behaviour, or for a flag that changes the arithmetic"
                )
                self.fail_workload(build, name, n, differs)
        for job in self.healthy():
            if known := solutions.get(_work_of(job.measurement)):
                job.solution = known
                job.measurement.answer = known.answer
                job.measurement.permutation = known.permutation

    def _baselines(self) -> list[Job]:
        return [job for job in self.healthy() if job.asked.generator == BASELINE]

    def preparation_s(self, scheduler: Scheduler) -> float:
        """Returns how long `prepare` will take, apart from the pruned searches."""
        counted = (job for job in self.healthy() if job.asked.needs_counting)
        return (
            sum(self._plain_runs_s.values())
            + sum(2 * job.expected_s for job in counted)
            + sum(baseline.race_s(job, scheduler) for job in self._baselines())
        )

    def prepare(self, scheduler: Scheduler) -> None:
        """Makes the whole runs that have to come before the timed ones, and so may take long."""
        self._find_answers()
        end_states: dict[tuple[int, str, int], str] = {}
        for job in self.healthy():
            case = job.measurement.case
            with self._verifying(job):
                if case.needs_counting:
                    key = (job.measurement.build, case.generator, case.n)
                    if key not in end_states or case.workload == "barrier":
                        end_states[key] = job.count_visits()
                    job.end_state = end_states[key]
                elif isinstance(case, Pruned):
                    with job.harness() as harness:
                        pilot.forecast_search(job, harness)
                elif case.generator == BASELINE:
                    baseline.choose(job, scheduler)
        self._record_builds()

    def _record_builds(self) -> None:
        """Stores each job's compiler flags, and the offset of its code in each layout."""
        catalog = functools.cache(catalog_of)
        for job in self.healthy():
            case = job.asked
            job.measurement.flags = job.programs.flags(case, job.load)
            if not isinstance(case, Operation):
                with self._verifying(job):
                    catalogs = (
                        catalog(job.programs, layout, job.load) for layout in range(LAYOUTS)
                    )
                    job.measurement.offsets = [
                        found.contenders[case.generator].offsets[case.workload]
                        for found in catalogs
                    ]
