"""The counts of both sides: a second signal, which moves no verdict."""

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
    """What had to be timed whole is counted at a small n: simulation is a hundred times as slow."""
    job, sliced = sides[side], all(each.measurement.is_estimate for each in sides)
    n = job.asked.n if sliced else job.asked.short_n
    return replace(job, asked=replace(job.asked, n=n))


def add_counts(comparisons: list[Comparison], measured: dict[str, tuple[Job, ...]]) -> str:
    """Fills in the comparisons' counts, and returns a note on them."""
    if not counting.available():
        return "Install Valgrind to see counts per permutation too."
    timed = [
        each
        for each in comparisons
        if each.ratio and not isinstance(measured[each.name][0].asked, Operation)
    ]

    def count(side: int) -> list[Counts]:
        jobs = [_countable(measured[each.name], side) for each in timed]
        return [each.counts for each in counting.profiles(jobs, _LENGTH_S, with_code=False)]

    try:
        with ThreadPoolExecutor(2) as pool:
            before, after = pool.map(count, (0, 1))
    except PermbenchError as error:
        return f"No counts: {error}."
    for each, old, new in zip(timed, before, after, strict=True):
        each.old_counts, each.new_counts = old, new
    source = "the CPU's" if any(each.source == "counters" for each in after) else "callgrind's"
    smaller = any(
        counts.n < measured[each.name][1].asked.n for each, counts in zip(timed, after, strict=True)
    )
    return f"The counts are {source}, and change no verdict." + (
        " What was timed whole is counted at a smaller n." if smaller else ""
    )
