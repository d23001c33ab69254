"""The one way from a ratio to a verdict."""

from permbench.analysis.statistics import Estimate

SLOWER, FASTER, SAME, UNDECIDED = "slower", "faster", "same", "inconclusive"
THRESHOLD = 0.03  # where no --threshold chooses one
# A busy sibling thread can halve the speed, and the clock rate can fall by a third.
GROSS = 3


def is_within(ratio: float, threshold: float) -> bool:
    return 1 / (1 + threshold) <= ratio <= 1 + threshold


def is_gross(ratio: float) -> bool:
    """More than load can do."""
    return max(ratio, 1 / ratio) >= GROSS * (1 - 1e-9)


def verdict_of(ratio: Estimate, threshold: float, *, apart: bool = False) -> str:
    """A change is past the threshold, and beyond doubt: its interval excludes 1, or it is gross
    and the two sides' samples lie `apart`."""
    if ratio.level and is_within(ratio.low, threshold) and is_within(ratio.high, threshold):
        return SAME
    is_sure = (ratio.level and not ratio.low <= 1 <= ratio.high) or (
        apart and is_gross(ratio.value)
    )
    if is_sure and not is_within(ratio.value, threshold):
        return SLOWER if ratio.value > 1 else FASTER
    return UNDECIDED
