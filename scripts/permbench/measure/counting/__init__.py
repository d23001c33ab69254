"""What a contender does per permutation: by the CPU's counters, or in Valgrind's simulation."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from permbench.errors import PermbenchError, tell
from permbench.measure.counting import callgrind, perf
from permbench.measure.counting.stretch import Profile
from permbench.measure.job import Job
from permbench.measure.plan import grouped
from permbench.published import SPELLINGS
from permbench.results.model import GOOGLE_BENCHMARK, Counts
from permbench.system import machine

_BRIEF_S = 0.08  # of simulation for each of a run's rows: some 100,000 permutations


def available() -> bool:
    return perf.works() or shutil.which("valgrind") is not None


def profiles(jobs: list[Job], length_s: float, *, with_code: bool) -> list[Profile]:
    """Real counts where there are counters. The hot code always comes from Valgrind."""
    if not perf.works():
        return callgrind.profiles(jobs, length_s)
    real = [perf.profile(job) for job in jobs]
    if not with_code or not shutil.which("valgrind"):
        return real
    try:
        simulated = callgrind.profiles(jobs, length_s)
    except PermbenchError as error:
        tell(f"no hot code: {error}", error.detail)
        return real
    return [replace(a, executed=b.executed) for a, b in zip(real, simulated, strict=True)]


def of_table_2(jobs: list[Job]) -> list[Counts]:
    """For a run's report. A run does without them where the tools are missing or fail."""
    names = [name for spelling in SPELLINGS.values() for name in spelling]
    rows = [
        job
        for job in jobs
        if job.asked.generator in names and job.asked.workload == "barrier"
        and job.asked.n > job.asked.short_n
        and job.measurement.tool == GOOGLE_BENCHMARK and not job.needs_all_cores
    ]  # fmt: skip
    largest = max((job.asked.n for job in rows), default=0)
    by_build = grouped([job for job in rows if job.asked.n == largest], lambda job: job.programs)

    def count(jobs: list[Job]) -> list[Counts]:
        try:
            return [each.counts for each in profiles(jobs, _BRIEF_S, with_code=False)]
        except PermbenchError as error:
            tell(f"no counts for {jobs[0].programs.build.label}: {error}", error.detail)
            return []

    if not by_build or not available():
        return []
    with ThreadPoolExecutor(len(machine.usable_cores())) as pool:
        return [each for counts in pool.map(count, by_build) for each in counts]
