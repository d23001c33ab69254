"""Counts a contender's instructions and other events, with the CPU's counters or with Valgrind."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from permbench.errors import PermbenchError, tell
from permbench.measure.counting import callgrind, perf
from permbench.measure.counting.profile import Profile
from permbench.measure.job import Job
from permbench.measure.plan import grouped
from permbench.published import SPELLINGS
from permbench.results.model import GOOGLE_BENCHMARK, Counts
from permbench.system import machine


def available() -> bool:
    return perf.works() or shutil.which("valgrind") is not None


def _simulates(*, with_code: bool) -> bool:
    return not perf.works() or (with_code and shutil.which("valgrind") is not None)


def expected_s(jobs: list[Job], *, with_code: bool) -> float:
    """Returns how long `profiles` will take."""
    slowdown = callgrind.SLOWDOWN if _simulates(with_code=with_code) else 1
    return slowdown * sum(job.expected_s for job in jobs)


def profiles(jobs: list[Job], *, with_code: bool) -> list[Profile]:
    """Counts a whole run of each job, with the CPU's counters if there are any. `with_code` also
    asks for the hot code, which only Valgrind can give."""
    if not perf.works():
        return callgrind.profiles(jobs)
    real = [perf.profile(job) for job in jobs]
    if not _simulates(with_code=with_code):
        return real
    try:
        simulated = callgrind.profiles(jobs)
    except PermbenchError as error:
        tell(f"no hot code: {error}", error.detail)
        return real
    return [replace(a, executed=b.executed) for a, b in zip(real, simulated, strict=True)]


def at_small_n(jobs: list[Job]) -> list[Counts]:
    """Counts a whole run of each job, at an n that is small enough to be quick."""
    small = [job.at(job.asked.counted_n) for job in jobs]
    return [profile.counts for profile in profiles(small, with_code=False)]


def of_table_2(jobs: list[Job]) -> list[Counts]:
    """Counts Table 2's generators for a run's report. If the tools are missing or fail, the run
    goes without those counts."""
    names = [name for spelling in SPELLINGS.values() for name in spelling]
    rows = [
        job
        for job in jobs
        if job.asked.generator in names and job.asked.workload == "barrier"
        and job.asked.n > job.asked.short_n
        and job.measurement.tool == GOOGLE_BENCHMARK and not job.needs_all_cores
    ]  # fmt: skip
    largest = max((job.asked.n for job in rows), default=0)
    by_build = grouped([job for job in rows if job.asked.n == largest], lambda job: job.launcher)

    def count(jobs: list[Job]) -> list[Counts]:
        try:
            return at_small_n(jobs)
        except PermbenchError:
            return []

    if not by_build or not available():
        return []
    with ThreadPoolExecutor(len(machine.usable_cores())) as pool:
        found = list(pool.map(count, by_build))
    if lacking := [
        jobs[0].launcher.build.label
        for jobs, counts in zip(by_build, found, strict=True)
        if not counts
    ]:
        tell(f"no counts of instructions for {', '.join(lacking)}; 'permbench explain' says why")
    return [counts for of_build in found for counts in of_build]
