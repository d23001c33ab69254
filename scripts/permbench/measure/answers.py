"""Finds the right answer of each user's workload in a run, by a plain run in each build."""

from collections.abc import Callable
from typing import TypeVar

from permbench.errors import PermbenchError
from permbench.measure import own_work
from permbench.measure.job import Job
from permbench.measure.roster import Roster, Work, work_of
from permbench.measure.solution import Solution

_Found = TypeVar("_Found")


class Answers:
    def __init__(self, roster: Roster) -> None:
        """Forecasts how long the plain runs take, which is quick."""
        self._roster = roster
        self.plain_runs_s = self._with_own_work(own_work.expected_s)

    def _with_own_work(self, find: Callable[[Job], _Found]) -> dict[Work, _Found]:
        """Calls `find` once for each build, user's workload and n. An error fails the workload."""
        found = {}
        job_by_work = {
            work_of(job.measurement): job for job in self._roster.healthy() if job.has_own_work
        }
        for work, job in job_by_work.items():
            try:
                found[work] = find(job)
            except PermbenchError as error:
                self._roster.fail_workload(*work, error)
        return found

    def find(self) -> None:
        """Finds the answer of each user's workload, which every sample must then give. All builds
        must agree on it."""
        solutions = self._with_own_work(
            lambda job: own_work.solve(job, self.plain_runs_s[work_of(job.measurement)])
        )
        first: dict[tuple[str, int], Solution] = {}
        for (build, name, n), solution in sorted(solutions.items()):
            wanted = first.setdefault((name, n), solution)
            if not wanted.agrees_with(solution.answer):
                differs = PermbenchError(
                    f"n = {n}: it gave {solution.answer}, but {wanted.answer} in an earlier build; "
                    "look for undefined behaviour, or for a flag that changes the arithmetic"
                )
                self._roster.fail_workload(build, name, n, differs)
        for job in self._roster.healthy():
            if known := solutions.get(work_of(job.measurement)):
                job.solution = known
                job.measurement.answer = known.answer
                job.measurement.permutation = known.permutation
