"""Verifies a run's jobs before they are timed: first at a small n, and then in whole runs."""

from permbench.measure import baseline, grid, pilot
from permbench.measure.answers import Answers
from permbench.measure.job import Job
from permbench.measure.roster import Roster, work_of
from permbench.measure.rounds import Round
from permbench.measure.scheduler import Scheduler
from permbench.results.cases import Pruned
from permbench.results.model import BASELINE, Cell


class Verification:
    def __init__(self, roster: Roster) -> None:
        self._roster, self._answers = roster, Answers(roster)

    def at_small_n(self, cells: list[Cell]) -> None:
        """Verifies each job at small n, and forecasts how long it takes. This is always quick."""
        verified: set[tuple[int, str]] = set()
        with Round() as first:
            for job in self._roster.healthy():
                with self._roster.verifying(job):
                    harness = job.shared_harness(first)
                    key = (job.measurement.build, job.measurement.case.generator)
                    if key not in verified:
                        job.verify(harness)
                        verified.add(key)
                    plain_run_s = self._answers.plain_runs_s.get(work_of(job.measurement), 0)
                    pilot.forecast(job, harness, plain_run_s)
            grid.look_for_removed_work(self._roster, cells, first)
        # All builds of a case must be timed by the same clock.
        waiting = {job.measurement.case for job in self._roster.jobs if job.measurement.waits}
        for job in self._roster.jobs:
            if job.measurement.case in waiting:
                job.mark_as_waiting()

    def _baselines(self) -> list[Job]:
        return [job for job in self._roster.healthy() if job.asked.generator == BASELINE]

    def at_full_n_s(self, scheduler: Scheduler) -> float:
        """Returns how long `at_full_n` will take, apart from the pruned searches."""
        counted = (job for job in self._roster.healthy() if job.asked.needs_counting)
        return (
            sum(self._answers.plain_runs_s.values())
            + sum(2 * job.expected_s for job in counted)
            + sum(baseline.race_s(job, scheduler) for job in self._baselines())
        )

    def at_full_n(self, scheduler: Scheduler) -> None:
        """Makes the whole runs that have to come before the timed ones, and so may take long."""
        self._answers.find()
        end_states: dict[tuple[int, str, int], str] = {}
        for job in self._roster.healthy():
            case = job.measurement.case
            with self._roster.verifying(job):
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
