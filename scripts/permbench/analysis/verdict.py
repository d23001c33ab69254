"""The rule that turns a ratio of new time to old into a verdict. See docs/method.md."""

from typing import TYPE_CHECKING

from permbench.results.model import FASTER, SAME, SLOWER, UNDECIDED

if TYPE_CHECKING:  # the command line needs THRESHOLD, and must not wait for SciPy to load
    from permbench.analysis.statistics import Estimate

THRESHOLD = 0.03  # the default for --threshold: a smaller change does not count
# A ratio this large is not put down to load. A busy sibling thread can halve the speed, and the
# clock rate can fall by a third, which together make a factor of 3.
GROSS = 3


def is_within(ratio: float, threshold: float) -> bool:
    """Whether neither time exceeds the other by more than `threshold`, a fraction."""
    return 1 / (1 + threshold) <= ratio <= 1 + threshold


def is_gross(ratio: float) -> bool:
    """Whether the change, in either direction, is too large to be put down to load."""
    return max(ratio, 1 / ratio) >= GROSS * (1 - 1e-9)


def verdict_of(ratio: "Estimate", threshold: float, *, apart: bool = False) -> str:
    """Returns the verdict on a ratio of new time to old.

    SAME needs the whole interval within the threshold, since a test that finds no change has not
    shown that there is none. SLOWER and FASTER need a value past the threshold, and an interval
    that excludes 1. That is evidence of some change at the interval's level, and the true change
    may still be smaller than the threshold.

    A gross change needs no interval if the samples lie `apart`, which means that the middle halves
    of the two sides do not overlap. That is a rule of thumb, with no stated error rate.
    """
    if ratio.level and is_within(ratio.low, threshold) and is_within(ratio.high, threshold):
        return SAME
    has_evidence = (ratio.level and not ratio.low <= 1 <= ratio.high) or (
        apart and is_gross(ratio.value)
    )
    if has_evidence and not is_within(ratio.value, threshold):
        return SLOWER if ratio.value > 1 else FASTER
    return UNDECIDED
