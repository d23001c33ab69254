"""A job is one case in one build of perm-bench. This file starts, verifies and times it whole."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import ClassVar, Protocol

from permbench.errors import PermbenchError
from permbench.measure.harness import CANDIDATE, Harness, time_request
from permbench.measure.programs import USUAL, Load, Programs
from permbench.measure.scheduler import Round
from permbench.measure.solution import Solution
from permbench.results.cases import CandidateCase, Case, Pruned, case_of
from permbench.results.model import GOOGLE_BENCHMARK, HYPERFINE, LAYOUTS, Measurement, Method
from permbench.system import facilities

# A sample should last this long, so that the 30 µs of starting and ending it are under 1%.
SAMPLE_S = 0.005
REFERENCE = "lex-iterative"  # the generator with which the cost of a user's workload is found
_WARM_UP = time_request(case_of(REFERENCE, "iterative", "lex", "barrier", 1), 1)


class Sampler(Protocol):
    """A way to take one sample of a job. The samplers that time a part of a run are in parts.py."""

    method: ClassVar[Method]

    def cost_s(self, job: "Job") -> float:
        """Returns how long one sample is expected to take."""

    def take(self, job: "Job", current: Round) -> float:
        """Returns the seconds for all n! permutations, or for one call of an operation."""


class WholeCall:
    """Times the call from start to end, and checks its result. A short call is repeated."""

    method: ClassVar[Method] = Method.WHOLE

    def cost_s(self, job: "Job") -> float:
        return job.expected_s * job.measurement.iterations

    def take(self, job: "Job", current: Round) -> float:
        request = time_request(job.asked, job.measurement.iterations)
        watch = None if job.needs_all_cores else current.watch
        sample = job.harness_in(current).sample(request, job.cost_s, watch)
        if job.end_state not in (None, sample.label):
            raise PermbenchError(
                f"it ended on [{sample.label}], but on [{job.end_state}] when counted"
            )
        if job.solution:
            job.solution.check(job.measurement.case, sample.answers)
        if isinstance(job.asked, Pruned):
            job.measurement.visited = sample.permutations
        return sample.real_s if job.needs_all_cores else sample.cpu_s


class WholeProcess(WholeCall):
    """Times the command `perm run` under hyperfine, by the wall clock."""

    def take(self, job: "Job", current: Round) -> float:
        return job.programs.under_hyperfine(job.asked, job.cost_s, current.core)


@dataclass(eq=False)
class Job:
    """One case in one build, with all that the scheduler needs to sample it."""

    measurement: Measurement
    programs: Programs
    asked: Case  # the case under the names that the harness knows
    load: Load = USUAL
    sampler: Sampler = WholeCall()  # noqa: RUF009, as it has no state
    expected_s: float = 0.0  # the expected time of one iteration
    end_state: str | None = ""  # the label that a whole run must report; None turns the check off
    solution: Solution | None = None  # the answer that a user's workload must give
    needs_all_cores: bool = False  # if so, it is not pinned, and is timed by the wall clock
    period: int = 1  # it is sampled once in this many rounds
    position: int = 0  # see scheduler.Benchmark

    @property
    def has_own_work(self) -> bool:
        """Whether the workload is a user's own, and not a built-in one."""
        return self.asked.workload in self.programs.own_work.keys.values()

    @property
    def cost_s(self) -> float:
        """How long one sample takes."""
        return self.sampler.cost_s(self)

    def sampled_by(self, sampler: Sampler, shortest_s: float = 0) -> "Job":
        """Returns a new job for the same case, with another sampler and no samples yet. It gets
        enough iterations for a whole sample to last `shortest_s`."""
        iterations = max(math.ceil(shortest_s / self.expected_s), 1)
        measurement = replace(
            self.measurement.empty(), method=sampler.method, iterations=iterations
        )
        return replace(self, measurement=measurement, sampler=sampler)

    def under_hyperfine(self) -> "Job":
        """Returns a job that times the same case as a process. `perm` has the code of the first
        layout, so the job runs only in that layout's rounds."""
        measurement = Measurement(self.measurement.case, self.measurement.build, HYPERFINE)
        return replace(self, measurement=measurement, sampler=WholeProcess(), period=LAYOUTS)

    def harness(self, layout: int = 0, core: int | None = None) -> Harness:
        return self.programs.harness(layout, self.load, core)

    def harness_in(self, current: Round) -> Harness:
        """Returns the harness for this job's next sample. Other jobs of the round may share it."""
        layout = len(self.measurement.samples_s) % LAYOUTS

        @contextmanager
        def start() -> Iterator[Harness]:
            current.shared((self.programs, layout), lambda: self.programs.renewed(layout))
            with self.harness(layout, current.core) as harness:
                # Google Benchmark examines the machine at its first run, which can take a second.
                with suppress(PermbenchError):
                    harness.sample(_WARM_UP)
                yield harness

        return current.process((self.programs, layout, self.load, current.core), start)

    def verify(self, harness: Harness) -> None:
        least_n = self.least_n(harness)
        if self.asked.n < least_n:
            raise PermbenchError(f"n = {self.asked.n} is below its PERM_CANDIDATE_MIN_N, {least_n}")
        harness.verify(self.asked)

    def least_n(self, harness: Harness) -> int:
        is_candidate = isinstance(self.asked, CandidateCase)
        return harness.catalog().contenders[CANDIDATE].least_n if is_candidate else 0

    def prove_timed_code(self) -> None:
        """Checks that a candidate makes n! visits under the workload `barrier`. That workload keeps
        no count, so a copy of the timed code that does count is run."""
        if isinstance(self.asked, CandidateCase) and self.asked.workload == "barrier":
            with self.programs.harness(load=replace(self.load, counted=True)) as harness:
                harness.prove(self.asked, self.expected_s)

    def sample(self, current: Round) -> float:
        with facilities.pinned(current.core):  # so that no reply has to wake another core
            return self.sampler.take(self, current)


def new_job(case: Case, build: int, programs: Programs, candidates: list[str]) -> Job:
    """Creates the job for a case. `candidates` names the user's generators in the build's order."""
    asked = replace(case, workload=programs.own_work.keys.get(case.workload, case.workload))
    job = Job(Measurement(case, build, GOOGLE_BENCHMARK, layouts=LAYOUTS), programs, asked)
    if isinstance(case, CandidateCase):
        job.asked = replace(asked, generator=CANDIDATE)
        job.load = Load(candidate=candidates.index(case.generator))
    return job
