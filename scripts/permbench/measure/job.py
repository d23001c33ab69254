"""One benchmark of a build of perm-bench: how to verify it, and how to take one sample."""

import math
from dataclasses import dataclass, replace

from permbench.errors import PermbenchError
from permbench.measure.harness import (
    CANDIDATE,
    RANGE,
    TIMER,
    Harness,
    Sample,
    part_request,
    slice_request,
    time_request,
)
from permbench.measure.programs import USUAL, Load, Programs
from permbench.measure.scheduler import Round, Sampling
from permbench.results.cases import (
    CandidateCase,
    Case,
    Columns,
)
from permbench.results.model import GOOGLE_BENCHMARK, HYPERFINE, LAYOUTS, Measurement

LOCATED = "located"  # a slice whose array must be looked up among the contender's visits
SAMPLE_S = 0.005  # starting and ending one takes 30 µs, which is then under 1%
SLICE_S = 0.01  # the shortest in which lex's branches settle as they do in a whole run
TURN_S = SLICE_S  # of a longer run; the probes see no further into it than this
LONGEST_UNBROKEN_S = 0.025  # anything longer has a process of its own, and takes turns
LOCATED_SLICE_S = 0.02  # long, since each one takes a new process
MOST_VISITS_PER_S = 2e9  # no visit through a pointer is faster
REFERENCE = "lex-iterative"  # gives the right answer of a user's workload
_MOST_TRIES = 200


@dataclass(eq=False)
class Job:
    measurement: Measurement
    programs: Programs
    asked: Case  # as the harness knows it
    load: Load = USUAL
    expected_s: float = 0.0  # of one iteration
    slicing: str = ""  # TIMER, RANGE, LOCATED, or "" for whole runs
    slice_s: float = SLICE_S
    part_size: int = 0
    end_state: str | None = ""  # None if it is not known
    needs_all_cores: bool = False  # and is then timed by the wall clock

    @property
    def has_own_work(self) -> bool:
        return self.asked.workload in self.programs.own_work.keys.values()

    @property
    def whole_s(self) -> float:
        return self.expected_s * self.measurement.iterations

    @property
    def cost_s(self) -> float:
        """Of one sample."""
        return {"": self.whole_s, RANGE: SAMPLE_S}.get(self.slicing, self.slice_s)

    def whole_twin(self, tool: str = GOOGLE_BENCHMARK, shortest_s: float = 0) -> "Job":
        """The same case, timed whole, with samples of its own."""
        of = self.measurement
        iterations = max(math.ceil(shortest_s / self.expected_s), 1)
        twin = Measurement(of.case, of.build, tool, iterations, layouts=LAYOUTS)
        return replace(self, measurement=twin, slicing="")

    def harness(self, layout: int = 0, core: int | None = None) -> Harness:
        return self.programs.harness(layout, self.load, core)

    def _new_harness(self, current: Round) -> Harness:
        layout = current.index % LAYOUTS
        current.shared(self.programs, lambda: self.programs.renewed(layout))
        return self.harness(layout, current.core)

    def harness_in(self, current: Round) -> Harness:
        """The process that serves all short samples of this program on the core, in the round."""
        return current.shared(
            (self.programs, self.load, current.core), lambda: self._new_harness(current)
        )

    def verify(self, harness: Harness) -> None:
        least_n = self.least_n(harness)
        if self.asked.n < least_n:
            raise PermbenchError(f"n = {self.asked.n} is below its PERM_CANDIDATE_MIN_N, {least_n}")
        harness.verify(self.asked)

    def least_n(self, harness: Harness) -> int:
        return (
            harness.catalog().contenders[CANDIDATE].least_n
            if isinstance(self.asked, CandidateCase)
            else 0
        )

    def prove_timed_code(self) -> None:
        """A candidate keeps no count behind the barrier, so a counting copy of that code runs."""
        if isinstance(self.asked, CandidateCase) and self.asked.workload == "barrier":
            with self.programs.harness(load=replace(self.load, counted=True)) as harness:
                harness.prove(self.asked, self.expected_s)

    def try_slice(self, harness: Harness) -> float | None:
        """Scaled to all n!. None if it ended inside an exchange, or mostly lacked the core."""
        sample = harness.sample(slice_request(self.asked, self.slice_s))
        ended = sample.permutations == self.asked.items
        if sample.permutations and (ended or sample.cpu_s > self.slice_s / 2):
            return sample.cpu_s * self.asked.items / sample.permutations
        return None

    def try_located_slice(self, harness: Harness) -> float | None:
        """The same for a contender without an order, whose visiting build finds how far it came.
        Both are left half way, so the process is not to be used again."""
        sample = harness.sample(slice_request(self.asked, LOCATED_SLICE_S))
        usual = self.asked.items * LOCATED_SLICE_S / self.expected_s
        most = math.ceil(min(MOST_VISITS_PER_S * LOCATED_SLICE_S, 8 * usual))
        done = sample.permutations or harness.visits_before(self.asked, sample.label, most)
        return sample.cpu_s * self.asked.items / done if done else None

    def part_s(self, harness: Harness, place: float) -> float:
        """The time of a range of ranks. A place of 0 is the first such range, and 1 the last."""
        spare = self.asked.items - self.part_size
        first = min(int(place * spare), spare)
        return harness.sample(part_request(self.asked, first, self.part_size)).cpu_s

    def _if_ended_right(self, sample: Sample) -> float:
        if self.end_state not in (None, sample.label):
            raise PermbenchError(
                f"it ended on [{sample.label}], but on [{self.end_state}] when counted"
            )
        if sample.answer != self.measurement.answer:
            raise PermbenchError(
                f"n = {self.asked.n}: {self.measurement.case.workload} gave {sample.answer}, but "
                f"{self.measurement.answer} in a plain run of {REFERENCE}"
                + "; perm_work_columns must agree with perm_work"
                * isinstance(self.asked, Columns)
            )
        return sample.real_s if self.needs_all_cores else sample.cpu_s

    def _slice(self, current: Round) -> float:
        for _ in range(_MOST_TRIES):
            if self.slicing == TIMER:
                seconds = self.try_slice(self.harness_in(current))
            else:
                with self._new_harness(current) as harness:
                    seconds = self.try_located_slice(harness)
            if seconds:
                return seconds
        raise PermbenchError(f"{_MOST_TRIES} slices in a row left no permutation in the array")

    def sample(self, current: Round) -> Sampling:
        """The seconds for all n! permutations."""
        if self.slicing == RANGE:
            part_s = self.part_s(self.harness_in(current), current.place)
            return part_s * self.asked.items / self.part_size
        if self.slicing:
            return self._slice(current)
        if self.measurement.tool == HYPERFINE:
            timed = self.programs.hyperfine_in_turns(self.asked, self.whole_s, TURN_S, current.core)
            return (yield from timed)
        request = time_request(self.asked, self.measurement.iterations)
        if self.needs_all_cores or self.whole_s <= LONGEST_UNBROKEN_S:
            return self._if_ended_right(self.harness_in(current).sample(request, self.whole_s))
        with self._new_harness(current) as harness:
            sample = yield from harness.sample_in_turns(request, self.whole_s, TURN_S)
        return self._if_ended_right(sample)


def new_job(case: Case, build: int, programs: Programs, candidates: list[str]) -> Job:
    asked = replace(case, workload=programs.own_work.keys.get(case.workload, case.workload))
    job = Job(Measurement(case, build, GOOGLE_BENCHMARK, layouts=LAYOUTS), programs, asked)
    if isinstance(case, CandidateCase):
        job.asked = replace(asked, generator=CANDIDATE)
        job.load = Load(candidate=candidates.index(case.generator))
    return job
