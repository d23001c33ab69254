"""Counts a contender's instructions and other events, with the CPU's counters or with Valgrind."""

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

_BRIEF_S = 0.08  # how long a run simulates each row: some 100,000 permutations


def available() -> bool:
    return perf.works() or shutil.which("valgrind") is not None


def profiles(jobs: list[Job], length_s: float, *, with_code: bool) -> list[Profile]:
    """Profiles the jobs of one build, with the CPU's counters if there are any. `with_code` also
    asks for the hot code, which only Valgrind can give. `length_s` is the time to simulate each
    job."""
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
    by_build = grouped([job for job in rows if job.asked.n == largest], lambda job: job.programs)

    def count(jobs: list[Job]) -> list[Counts]:
        try:
            return [profile.counts for profile in profiles(jobs, _BRIEF_S, with_code=False)]
        except PermbenchError as error:
            tell(f"no counts for {jobs[0].programs.build.label}: {error}", error.detail)
            return []

    if not by_build or not available():
        return []
    with ThreadPoolExecutor(len(machine.usable_cores())) as pool:
        return [counts for of_build in pool.map(count, by_build) for counts in of_build]
