"""The verdict on one benchmark, and the exit status of many."""

from dataclasses import dataclass

from permbench.analysis.statistics import Estimate
from permbench.errors import DONE, FAILED, INCONCLUSIVE, REGRESSION
from permbench.results.model import Counts

SLOWER, FASTER, SAME, UNDECIDED = "slower", "faster", "same", "inconclusive"
ADDED, REMOVED, BROKEN = "added", "removed", "failed"

FALSE_ALARM_RATE = 0.05  # for all benchmarks of one comparison together


@dataclass
class Comparison:
    name: str
    verdict: str
    old_s: float | None = None
    new_s: float | None = None
    ratio: Estimate | None = None  # new over old; level 0 if there is no interval
    note: str = ""
    broken_now: bool = False  # a failure on the old side alone is not this change's fault
    old_counts: Counts | None = None
    new_counts: Counts | None = None


def verdict_of(ratio: Estimate | None, threshold: float) -> str:
    if ratio is None or ratio.level == 0:
        return UNDECIDED
    upper, lower = 1 + threshold, 1 / (1 + threshold)
    if ratio.low > 1 and ratio.value > upper:
        return SLOWER
    if ratio.high < 1 and ratio.value < lower:
        return FASTER
    return SAME if lower <= ratio.low and ratio.high <= upper else UNDECIDED


def nothing_compared(comparisons: list[Comparison]) -> bool:
    return all(each.verdict in (ADDED, REMOVED, BROKEN) for each in comparisons)


def exit_status(comparisons: list[Comparison], *, strict: bool) -> int:
    verdicts = {each.verdict for each in comparisons}
    if any(each.broken_now for each in comparisons):
        return FAILED
    if SLOWER in verdicts:
        return REGRESSION
    in_doubt = UNDECIDED in verdicts or nothing_compared(comparisons)
    return INCONCLUSIVE if strict and in_doubt else DONE
