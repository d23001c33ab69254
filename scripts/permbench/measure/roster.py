"""Keeps the list of a run's jobs, and takes out those that fail."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from permbench.errors import PermbenchError, tell
from permbench.measure.job import Job, new_job
from permbench.measure.launcher import Launcher
from permbench.measure.scheduler import stored_text
from permbench.results.cases import CandidateCase, Case, FailedWorkload, Operation, case_of
from permbench.results.model import GOOGLE_BENCHMARK, HYPERFINE, Measurement, Run

Work = tuple[int, str, int]  # a build's index, a workload and n


def work_of(measurement: Measurement) -> Work:
    return measurement.build, measurement.case.workload, measurement.case.n


def _without_too_small(jobs: list[Job]) -> list[Job]:
    """Leaves out the sizes below a candidate's least n. A candidate that would have no size left,
    or that does not load, keeps its jobs, so that verification reports why."""
    for extras in dict.fromkeys(job.extras for job in jobs if isinstance(job.asked, CandidateCase)):
        own = [job for job in jobs if job.extras == extras]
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
            if work_of(measurement) == work_of(failed):
                measurement.fail("its workload failed")
                measurement.skipped = True
        self._run.measurements.append(failed)
        self._report(failed)

    @contextmanager
    def verifying(self, job: Job) -> Iterator[None]:
        """Fails the job if the context raises an error."""
        try:
            yield
        except PermbenchError as error:
            self.fail(job, error, "failed verification: ")

    def healthy(self) -> Iterator[Job]:
        return (job for job in self.jobs if job.measurement.error is None)

    def add(self, build: int, launcher: Launcher, cases: list[Case], candidates: list[str]) -> None:
        added = [new_job(case, build, launcher, candidates) for case in cases]
        added = _without_too_small(added)
        self.jobs += added
        self._run.measurements += [job.measurement for job in added]
