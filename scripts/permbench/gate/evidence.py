"""Adds both sides' counts of instructions and other events to the comparisons.

The counts help a reader to explain a verdict, but never change one.
"""

from concurrent.futures import ThreadPoolExecutor

from permbench.analysis.series import some_of
from permbench.errors import PermbenchError
from permbench.gate.verdicts import Comparison
from permbench.measure import counting
from permbench.measure.job import Job
from permbench.results.cases import Operation
from permbench.results.model import Counts


def add_counts(comparisons: list[Comparison], measured: dict[str, tuple[Job, ...]]) -> list[str]:
    """Fills in the comparisons' counts, and returns any note on their source or on why there are
    none. `measured` has the old and the new job for each comparison's name."""
    timed = [
        row
        for row in comparisons
        if row.ratio and not isinstance(measured[row.name][0].asked, Operation)
    ]
    if not timed:
        return []
    if not counting.available():
        return ["Install Valgrind to see counts per permutation too."]

    def count(side: int) -> list[Counts]:
        return counting.at_small_n([measured[row.name][side] for row in timed])

    try:
        with ThreadPoolExecutor(2) as pool:
            before, after = pool.map(count, (0, 1))
    except PermbenchError as error:
        return [f"No counts: {error}."]
    for row, old, new in zip(timed, before, after, strict=True):
        row.old_counts, row.new_counts = old, new
    source = "the CPU's" if any(counts.source == "counters" for counts in after) else "callgrind's"
    sizes = some_of([str(n) for n in sorted({counts.n for counts in after})])
    return [f"The counts are {source}, from whole runs at n = {sizes}, and change no verdict."]
