"""How long the samples of a user's benchmarks last, and what they are expected to cost."""

import re
from collections.abc import Sequence

from permbench.measure.suite_jobs import SuiteJob

SHORT_S = 0.01  # shorter samples scatter more, and longer ones leave time for too few rounds
_USUAL_S = 0.5  # Google Benchmark's own least time
_LEAST_S = 1e-4
# A sample costs about this many times its least time. Google Benchmark aims above that time, and
# first makes shorter attempts to find the number of iterations.
_ATTEMPTS = 1.8
_ROUNDS_IN_BUDGET = 8  # short samples are shortened until this many rounds fit
_OWN_LENGTH = re.compile(r"--benchmark_min_time=(\d*\.?\d+)([sx]?)")
_FIXED = re.compile(r"/(min_time|iterations):")  # no flag changes the length of such a benchmark


class Lengths:
    """The length of a short sample and of a full one."""

    def __init__(self, arguments: Sequence[str], samples: int, budget_s: float | None) -> None:
        """`samples` is about how many one round takes, over all builds."""
        given = [match for word in arguments if (match := _OWN_LENGTH.fullmatch(word))]
        self._own, self._unit = (float(given[-1][1]), given[-1][2]) if given else (_USUAL_S, "s")
        fitting_s = (budget_s or 1e9) / (_ROUNDS_IN_BUDGET * _ATTEMPTS * max(samples, 1))
        self._short_s = max(min(SHORT_S, fitting_s), _LEAST_S)
        self.shortened_s: float | None = None  # the length of a full sample, if not its own

    def flags(self, *, is_full: bool) -> list[str]:
        seconds = self.shortened_s if is_full else self._short_s
        return [f"--benchmark_min_time={seconds:.2g}"] if seconds else []  # 1.7 takes no unit

    def _own_s(self, job: SuiteJob) -> float:
        """Returns about how long the attempts at a full sample last, unless that is fixed."""
        each_s = job.first.report.real_s
        own_s = self._own * each_s if self._unit == "x" else _ATTEMPTS * self._own
        return 0 if _FIXED.search(job.listed) else job.first.report.repetitions * own_s

    def cost_s(self, job: SuiteJob, *, is_full: bool) -> float:
        if is_full in job.costs_s:
            return job.costs_s[is_full]
        own_s = self._own_s(job)
        return max(job.costs_s[False], min(own_s, _ATTEMPTS * (self.shortened_s or own_s)))

    def shorten(self, jobs: Sequence[SuiteJob], available_s: float) -> float:
        """Shortens all full samples alike, if those of the jobs would take longer than is
        available. Returns the time that this saves."""
        needed_s = sum(self.cost_s(job, is_full=True) for job in jobs)
        adjustable = sum(job.first.report.repetitions for job in jobs if self._own_s(job))
        if needed_s <= available_s or not adjustable:
            return 0
        spare_s = available_s - sum(job.costs_s[False] for job in jobs)
        self.shortened_s = self._short_s + max(spare_s, 0) / (_ATTEMPTS * adjustable)
        return needed_s - available_s
