"""Samplers that time a part of a run, and scale it up to an estimate of the whole."""

from dataclasses import dataclass
from typing import ClassVar

from permbench.errors import PermbenchError
from permbench.measure.harness import Harness, part_request, slice_request
from permbench.measure.job import SAMPLE_S, Job
from permbench.measure.scheduler import Round
from permbench.results.model import Method

# This is the shortest slice in which lex's branch prediction settles as it does in a whole run.
SLICE_S = 0.01
_MOST_TRIES = 200


@dataclass(frozen=True)
class Slice:
    """Starts the real call and lets a timer end it. The array's rank tells how far the call
    came."""

    length_s: float
    method: ClassVar[Method] = Method.PART

    def cost_s(self, job: Job) -> float:
        return self.length_s

    def attempt(self, job: Job, harness: Harness) -> float | None:
        """Times one slice, and returns the estimate for all n! permutations. Returns None if the
        timer fell inside an exchange, or if the process had the core for half the slice or less."""
        sample = harness.sample(slice_request(job.asked, self.length_s))
        ended = sample.permutations == job.asked.items
        if sample.permutations and (ended or sample.cpu_s > self.length_s / 2):
            return sample.cpu_s * job.asked.items / sample.permutations
        return None

    def take(self, job: Job, current: Round) -> float:
        for _ in range(_MOST_TRIES):
            if seconds := self.attempt(job, job.harness_in(current)):
                return seconds
        raise PermbenchError(f"{_MOST_TRIES} slices in a row left no permutation in the array")


@dataclass(frozen=True)
class RankRange:
    """Times `count` consecutive ranks, at the place in the run that the round has drawn."""

    count: int
    method: ClassVar[Method] = Method.PART

    @staticmethod
    def lasting(job: Job, seconds: float = SAMPLE_S) -> "RankRange":
        """Returns the range that takes the job about `seconds`."""
        return RankRange(min(int(job.asked.items * seconds / job.expected_s) + 1, job.asked.items))

    def cost_s(self, job: Job) -> float:
        return job.expected_s * self.count / job.asked.items

    def seconds_at(self, place: float, job: Job, harness: Harness) -> float:
        """Returns the range's time, not scaled up. A `place` of 0 puts the range at the start of
        the run, and 1 at its end."""
        spare = job.asked.items - self.count
        first = min(int(place * spare), spare)
        return harness.sample(part_request(job.asked, first, self.count)).cpu_s

    def take(self, job: Job, current: Round) -> float:
        seconds = self.seconds_at(current.place, job, job.harness_in(current))
        return seconds * job.asked.items / self.count
