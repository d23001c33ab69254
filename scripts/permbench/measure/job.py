"""A job is one case in one build of perm-bench. This file verifies it, and starts its runs."""

import math
import statistics
from dataclasses import dataclass, replace

from permbench.errors import PermbenchError
from permbench.measure.harness import CANDIDATE, Harness, Sample, time_request
from permbench.measure.launcher import USUAL, Extras, Launcher
from permbench.measure.rounds import Round
from permbench.measure.solution import Solution
from permbench.measure.turns import PendingRun, WaitsError
from permbench.results.cases import CandidateCase, Case, Pruned
from permbench.results.model import GOOGLE_BENCHMARK, HYPERFINE, LAYOUTS, Measurement

SAMPLE_S = 0.01  # a shorter call is repeated, so that its sample lasts several turns


@dataclass(eq=False)
class Job:
    """One case in one build, with all that the scheduler needs to sample it."""

    measurement: Measurement
    launcher: Launcher
    asked: Case  # the case under the names that the harness knows
    extras: Extras = USUAL
    expected_s: float = 0.0  # the time of one iteration, as forecast before the first sample
    end_state: str | None = ""  # the label that a run must report; None turns the check off
    solution: Solution | None = None  # the answer that a user's workload must give
    needs_all_cores: bool = False  # if so, it runs by itself, unpinned and by the wall clock
    _last_waited: bool = False

    @property
    def has_own_work(self) -> bool:
        """Whether the workload is a user's own, and not a built-in one."""
        return self.asked.workload in self.launcher.own_work.keys.values()

    @property
    def takes_turns(self) -> bool:
        return not self.needs_all_cores

    @property
    def cost_s(self) -> float:
        """How long one sample takes."""
        return self.expected_s * self.measurement.iterations

    def lengthen_to(self, seconds: float) -> None:
        """Repeats the call often enough for a sample to last that long."""
        needed = math.ceil(seconds / self.expected_s)
        self.measurement.iterations = max(self.measurement.iterations, needed)

    def at(self, n: int) -> "Job":
        """Returns a new job, with no samples, for the same generator and workload at that n."""
        asked = replace(self.asked, n=n)
        case = replace(self.measurement.case, n=n)
        return replace(
            self,
            measurement=replace(self.measurement.empty(), case=case, iterations=1),
            asked=asked,
            expected_s=self.expected_s * asked.items / self.asked.items,
        )

    def harness(self) -> Harness:
        return self.launcher.harness(extras=self.extras)

    def shared_harness(self, current: Round) -> Harness:
        """Returns a harness for requests that give no sample, which other jobs may use too."""
        return current.shared((self.launcher, self.extras), self.harness)

    def enter(self, current: Round, number: int) -> PendingRun:
        layout, samples_s = number % LAYOUTS, self.measurement.samples_s
        group = current.shared((self.launcher, layout), lambda: self.launcher.renewed(layout))
        harness = self.launcher.harness(layout, self.extras, current.core, group)
        current.enter_context(harness).start_warming_up()
        each_s = statistics.fmean(samples_s[layout::LAYOUTS] or samples_s or [self.expected_s])
        iterations = self.measurement.iterations
        return PendingRun(harness, time_request(self.asked, iterations), each_s * iterations)

    def waits_again(self, sample: Sample) -> bool:
        """Whether this run and the one before it both waited. Once may be the kernel's doing."""
        did, self._last_waited = self._last_waited, sample.waits > 0
        return did and self._last_waited

    def seconds_of(self, sample: Sample) -> float:
        """Checks a run's result, and returns the time of one iteration."""
        if self.takes_turns and self.waits_again(sample):
            raise WaitsError
        if self.end_state not in (None, sample.label):
            raise PermbenchError(
                f"it ended on [{sample.label}], but on [{self.end_state}] when counted"
            )
        if self.solution:
            self.solution.check(self.measurement.case, sample.answers)
        if isinstance(self.asked, Pruned):
            self.measurement.visited = sample.permutations
        return sample.real_s if self.needs_all_cores else sample.cpu_s

    def sample(self, current: Round) -> float:
        entry = self.enter(current, len(self.measurement.samples_s))
        with entry.harness as harness:
            harness.finish_warming_up()
            return self.seconds_of(harness.sample(entry.request, entry.expected_s, current.watch))

    def mark_as_waiting(self) -> None:
        self.needs_all_cores = self.measurement.waits = True
        self.measurement.discard_samples()

    def verify(self, harness: Harness) -> None:
        least_n = self.least_n(harness)
        if self.asked.n < least_n:
            raise PermbenchError(f"n = {self.asked.n} is below its PERM_CANDIDATE_MIN_N, {least_n}")
        harness.verify(self.asked)

    def least_n(self, harness: Harness) -> int:
        is_candidate = isinstance(self.asked, CandidateCase)
        return harness.catalog().contenders[CANDIDATE].least_n if is_candidate else 0

    def count_visits(self) -> str:
        """Checks that a generator with no known order makes n! visits, and returns the state in
        which it leaves the array. That takes as long as two timed runs.

        A candidate keeps no count under the workload `barrier`, so a copy of its timed code that
        does count is run too.
        """
        with self.harness() as harness:
            end_state = harness.count(self.asked, self.expected_s)
        if isinstance(self.asked, CandidateCase) and self.asked.workload == "barrier":
            with self.launcher.harness(extras=replace(self.extras, counted=True)) as harness:
                harness.prove(self.asked, self.expected_s)
        return end_state


class ProcessJob(Job):
    """Times the command `perm run` under hyperfine, by the wall clock."""

    @staticmethod
    def of(job: Job) -> "ProcessJob":
        measurement = Measurement(job.measurement.case, job.measurement.build, HYPERFINE)
        return ProcessJob(measurement, job.launcher, job.asked, expected_s=job.expected_s)

    @property
    def takes_turns(self) -> bool:
        return False

    def sample(self, current: Round) -> float:
        return self.launcher.under_hyperfine(self.asked, self.cost_s, current.core)


def new_job(case: Case, build: int, launcher: Launcher, candidates: list[str]) -> Job:
    """Creates the job for a case. `candidates` names the user's generators in the build's order."""
    asked = replace(case, workload=launcher.own_work.keys.get(case.workload, case.workload))
    job = Job(Measurement(case, build, GOOGLE_BENCHMARK, layouts=LAYOUTS), launcher, asked)
    if isinstance(case, CandidateCase):
        job.asked = replace(asked, generator=CANDIDATE)
        job.extras = Extras(candidate=candidates.index(case.generator))
    return job
