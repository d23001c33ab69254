"""One benchmark of a build of perm-bench: how to start it, verify it and time it whole."""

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

SAMPLE_S = 0.005  # starting and ending one takes 30 µs, which is then under 1%
REFERENCE = "lex-iterative"  # shows what a user's workload costs
_WARM_UP = time_request(case_of(REFERENCE, "iterative", "lex", "barrier", 1), 1)


class Sampler(Protocol):
    """A way to take one sample of a job. Those that take a part of a run are in parts.py."""

    method: ClassVar[Method]

    def cost_s(self, job: "Job") -> float: ...

    def take(self, job: "Job", current: Round) -> float:
        """Returns the seconds for all n! permutations, or for one call of an operation."""


class WholeCall:
    """The call from start to end, as many times over as the measurement has iterations."""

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
    """`perm run` under hyperfine, by the wall clock."""

    def take(self, job: "Job", current: Round) -> float:
        return job.programs.under_hyperfine(job.asked, job.cost_s, current.core)


@dataclass(eq=False)
class Job:
    measurement: Measurement
    programs: Programs
    asked: Case  # as the harness knows it
    load: Load = USUAL
    sampler: Sampler = WholeCall()  # noqa: RUF009, as it has no state
    expected_s: float = 0.0  # of one iteration
    end_state: str | None = ""  # None if it is not known
    solution: Solution | None = None  # of a user's workload
    needs_all_cores: bool = False  # and is then timed by the wall clock
    period: int = 1  # it is sampled in one round of so many
    position: int = 0

    @property
    def has_own_work(self) -> bool:
        return self.asked.workload in self.programs.own_work.keys.values()

    @property
    def cost_s(self) -> float:
        """How long one sample takes."""
        return self.sampler.cost_s(self)

    def sampled_by(self, sampler: Sampler, shortest_s: float = 0) -> "Job":
        """A job for the same case, with samples of its own that last at least `shortest_s`."""
        iterations = max(math.ceil(shortest_s / self.expected_s), 1)
        measurement = replace(
            self.measurement.empty(), method=sampler.method, iterations=iterations
        )
        return replace(self, measurement=measurement, sampler=sampler)

    def under_hyperfine(self) -> "Job":
        """`perm` has the code of the first layout, so it runs in the rounds that have that one."""
        measurement = Measurement(self.measurement.case, self.measurement.build, HYPERFINE)
        return replace(self, measurement=measurement, sampler=WholeProcess(), period=LAYOUTS)

    def harness(self, layout: int = 0, core: int | None = None) -> Harness:
        return self.programs.harness(layout, self.load, core)

    def harness_in(self, current: Round) -> Harness:
        """The process for this job's next sample. The round's other jobs share it."""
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
        """A candidate keeps no count behind the barrier, so a counting copy of that code runs."""
        if isinstance(self.asked, CandidateCase) and self.asked.workload == "barrier":
            with self.programs.harness(load=replace(self.load, counted=True)) as harness:
                harness.prove(self.asked, self.expected_s)

    def sample(self, current: Round) -> float:
        with facilities.pinned(current.core):  # so that no reply has to wake another core
            return self.sampler.take(self, current)


def new_job(case: Case, build: int, programs: Programs, candidates: list[str]) -> Job:
    asked = replace(case, workload=programs.own_work.keys.get(case.workload, case.workload))
    job = Job(Measurement(case, build, GOOGLE_BENCHMARK, layouts=LAYOUTS), programs, asked)
    if isinstance(case, CandidateCase):
        job.asked = replace(asked, generator=CANDIDATE)
        job.load = Load(candidate=candidates.index(case.generator))
    return job
