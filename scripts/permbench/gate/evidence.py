"""Adds both sides' counts of instructions and other events to the comparisons.

The counts help a reader to explain a verdict, but never change one.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from permbench.errors import PermbenchError
from permbench.gate.verdicts import Comparison
from permbench.measure import counting
from permbench.measure.job import Job
from permbench.results.cases import Operation
from permbench.results.model import Counts

_LENGTH_S = 0.1


def _countable(sides: tuple[Job, ...], side: int) -> Job:
    """Returns the job to count for one side: 0 for the old, 1 for the new. What had to be timed
    whole is counted at a small n, because simulation is a hundred times as slow."""
    job, is_estimate = sides[side], all(side_job.measurement.is_estimate for side_job in sides)
    n = job.asked.n if is_estimate else job.asked.short_n
    return replace(job, asked=replace(job.asked, n=n))


def add_counts(comparisons: list[Comparison], measured: dict[str, tuple[Job, ...]]) -> str:
    """Fills in the comparisons' counts, and returns a note on their source or on why there are
    none. `measured` has the old and the new job for each comparison's name."""
    if not counting.available():
        return "Install Valgrind to see counts per permutation too."
    timed = [
        row
        for row in comparisons
        if row.ratio and not isinstance(measured[row.name][0].asked, Operation)
    ]

    def count(side: int) -> list[Counts]:
        jobs = [_countable(measured[row.name], side) for row in timed]
        return [profile.counts for profile in counting.profiles(jobs, _LENGTH_S, with_code=False)]

    try:
        with ThreadPoolExecutor(2) as pool:
            before, after = pool.map(count, (0, 1))
    except PermbenchError as error:
        return f"No counts: {error}."
    for row, old, new in zip(timed, before, after, strict=True):
        row.old_counts, row.new_counts = old, new
    source = "the CPU's" if any(counts.source == "counters" for counts in after) else "callgrind's"
    smaller = any(
        counts.n < measured[row.name][1].asked.n for row, counts in zip(timed, after, strict=True)
    )
    return f"The counts are {source}, and change no verdict." + (
        " What was timed whole is counted at a smaller n." if smaller else ""
    )
