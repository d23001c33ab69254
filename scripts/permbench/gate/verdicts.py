"""The result of comparing one benchmark, and the exit status that a list of such results gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from permbench.analysis.statistics import WANTED_LEVEL, Estimate
from permbench.analysis.verdict import GROSS, verdict_of
from permbench.errors import DONE, FAILED, INCONCLUSIVE, REGRESSION
from permbench.results.model import (
    BROKEN,
    FASTER,
    REMOVED,
    SLOWER,
    UNDECIDED,
    Counts,
    Growth,
    Judged,
    Measurement,
)

# The chance of any false alarm that the intervals allow, over all benchmarks of one comparison.
FALSE_ALARM_RATE = 0.05
MUST_RULE_OUT = 0.25  # status 0 needs evidence that no benchmark is slower by this much
_STORED = [field.name for field in fields(Judged) if field.name not in ("ratio", "low", "high")]


def are_apart(old: Sequence[float], new: Sequence[float]) -> bool:
    """Whether the middle halves of the two sides' samples do not overlap. A gross change needs this
    to get a verdict without an interval, so that a stray sample is less likely to decide it."""
    sides = sorted(old), sorted(new)
    lower, upper = sorted((side[len(side) // 4], side[-1 - len(side) // 4]) for side in sides)
    return lower[1] < upper[0]


@dataclass
class Comparison:
    """One benchmark's verdict and the figures behind it, as a row of the gate's table."""

    name: str
    verdict: str
    old_s: float | None = None
    new_s: float | None = None
    ratio: Estimate | None = None  # new over old; level 0 if there is no interval
    note: str = ""
    last_words: str = ""  # what a program wrote before it failed, which may hold secrets
    # Whether this change is blamed for a failure. One on the old side alone is not its fault.
    broken_now: bool = False
    old_counts: Counts | None = None
    new_counts: Counts | None = None
    # The cycles of one permutation or call, if the ratio is of cycles. `new_s` is then the time at
    # the old clock rate.
    old_cycles: float | None = None
    new_cycles: float | None = None
    clock: str | None = None  # "cpu", "wall" or "manual", if permbench has just timed both sides
    threshold: float = 0
    is_reached: bool = True
    margin: float | None = None  # the half-width of the usual interval, as a logarithm
    needs_full_length: bool = False  # whether short samples would misjudge it
    functions: list[Growth] | None = None  # those that grew, the most first; None if not counted
    cause: str = ""  # what counting them showed, or why they could not be counted

    def stored(self) -> Judged:
        judged = Judged(**{name: getattr(self, name) for name in _STORED})
        if self.ratio:
            judged.ratio = self.ratio.value
        if self.ratio and self.ratio.level:
            judged.low, judged.high = self.ratio.low, self.ratio.high
        return judged

    @staticmethod
    def of_stored(judged: Judged) -> "Comparison":
        comparison = Comparison(**{name: getattr(judged, name) for name in _STORED})
        if judged.ratio and judged.low and judged.high:
            comparison.ratio = Estimate(judged.ratio, judged.low, judged.high, WANTED_LEVEL)
        elif judged.ratio:
            comparison.ratio = Estimate.point(judged.ratio)
        return comparison

    def judge(self, usual: Estimate, corrected: Estimate, threshold: float, *, apart: bool) -> None:
        """Sets the ratio and the verdict.

        Each benchmark and each look at it is a chance of a false alarm. So an alarm needs the
        `corrected` interval, whose error rate is divided among them all (Bonferroni). Anything else
        is judged by the `usual` one of 95%, and is shown with that.
        """
        self.ratio, self.threshold = usual, threshold
        self.margin = math.log(usual.high / usual.low) / 2 if usual.level else None
        self.verdict = verdict_of(usual, threshold, apart=apart)
        if self.verdict not in (SLOWER, FASTER):
            return
        if verdict_of(corrected, threshold) == self.verdict:
            self.ratio = corrected
        elif verdict_of(corrected, threshold, apart=apart) == self.verdict:
            self.ratio = Estimate.point(corrected.value)
            self.note = f"no interval, but {GROSS} times or more; {self.note}".removesuffix("; ")
        else:
            self.verdict = UNDECIDED
            self.note = f"may be chance among so many; {self.note}".removesuffix("; ")

    def blaming(self, side: str, error: str) -> "Comparison":
        """Returns a copy with a stored error, whose first line is the cause, as its note."""
        cause, _, last_words = error.partition("\n")
        return replace(self, note=f"{side}: {cause}", last_words=" ".join(last_words.split()))

    @property
    def whole_note(self) -> str:
        return f"{self.note} {self.last_words}".rstrip()

    @property
    def limit(self) -> float:
        """The slowdown, as a fraction, that status 0 must rule out."""
        return max(MUST_RULE_OUT, self.threshold)

    @property
    def is_in_doubt(self) -> bool:
        """Whether it is undecided, and a large slowdown is not ruled out. Where the old side has no
        time, there is nothing to be slower than."""
        if self.verdict != UNDECIDED:
            return False
        if self.ratio:
            return self.ratio.high >= 1 + self.limit
        return not self.is_reached or (self.old_s is not None and bool(self.old_s or self.new_s))


def failure(name: str, sides: dict[str, Measurement]) -> Comparison:
    """Returns the result for a benchmark that failed or was skipped on at least one side.

    `sides` has them by their labels, with the new side last. Skips alone give UNDECIDED. The new
    side is blamed only if the old one did not fail too.
    """
    timeless = [label for label, side in sides.items() if side.error is not None]
    failed = [label for label in timeless if not sides[label].skipped]
    label = (failed or timeless)[-1]
    found = Comparison(name, BROKEN if failed else UNDECIDED, broken_now=failed == [*sides][-1:])
    return found.blaming("both sides" if len(failed) > 1 else label, str(sides[label].error))


def unequal_repeats(old_count: int, new_count: int) -> str:
    """Returns the note for a name that the sides repeat unequally often. Repeats are matched in
    order, which needs equally many on each side."""
    return f"{old_count} and {new_count} benchmarks have this name; give each its own"


def nothing_compared(comparisons: list[Comparison]) -> bool:
    return not any(comparison.ratio for comparison in comparisons)


def exit_status(comparisons: list[Comparison], *, strict: bool, require_all: bool = False) -> int:
    """Returns the command's exit status. A new failure outranks a slowdown, and status 0 needs
    evidence. `strict` also wants every benchmark decided, and `require_all` wants none removed."""
    verdicts = {row.verdict for row in comparisons}
    if any(row.broken_now for row in comparisons):
        return FAILED
    if SLOWER in verdicts:
        return REGRESSION
    lacks_evidence = nothing_compared(comparisons) or any(row.is_in_doubt for row in comparisons)
    is_refused = (strict and UNDECIDED in verdicts) or (require_all and REMOVED in verdicts)
    return INCONCLUSIVE if lacks_evidence or is_refused else DONE
