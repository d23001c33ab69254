"""The result of comparing one benchmark, and the exit status that a list of such results gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from permbench.analysis.statistics import Estimate
from permbench.analysis.verdict import GROSS, SAME, SLOWER, UNDECIDED, verdict_of
from permbench.errors import DONE, FAILED, INCONCLUSIVE, REGRESSION
from permbench.results.model import Counts

ADDED, REMOVED, BROKEN = "added", "removed", "failed"
NOT_REACHED = "not reached"  # the note of a benchmark that the budget left no time for

# The chance of any false alarm that the intervals allow, over all benchmarks of one comparison.
FALSE_ALARM_RATE = 0.05


def interval(
    estimate_at: Callable[[float], Estimate], threshold: float, benchmarks: int, looks: int = 1
) -> Estimate:
    """Returns the interval to judge a ratio by. `estimate_at` makes one for a given error rate.

    Each benchmark and each look at it is a chance of a false alarm, so the rate is divided among
    them all (Bonferroni). But if the ordinary 95% interval lies within the threshold, that one is
    returned, since SAME raises no alarm.
    """
    ordinary = estimate_at(FALSE_ALARM_RATE)
    if verdict_of(ordinary, threshold) == SAME:
        return ordinary
    return estimate_at(FALSE_ALARM_RATE / looks / benchmarks)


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
    # Whether this change is blamed for a failure. One on the old side alone is not its fault.
    broken_now: bool = False
    old_counts: Counts | None = None
    new_counts: Counts | None = None
    # The cycles of one permutation or call, if the ratio is of cycles. `new_s` is then the time at
    # the old clock rate.
    old_cycles: float | None = None
    new_cycles: float | None = None

    def judge(self, ratio: Estimate, threshold: float, *, apart: bool) -> None:
        """Sets the ratio and the verdict. If the verdict rests only on the size of the change, the
        interval is dropped and the note says so."""
        self.ratio, self.verdict = ratio, verdict_of(ratio, threshold, apart=apart)
        if self.verdict != verdict_of(ratio, threshold):
            self.ratio = Estimate.point(ratio.value)
            self.note = f"no interval, but {GROSS} times or more; {self.note}".removesuffix("; ")


def failure(name: str, errors: dict[str, tuple[str | None, bool]]) -> Comparison:
    """Returns the result for a benchmark that failed or was skipped on at least one side.

    `errors` maps each side's label, with the new side last, to its error (or None) and whether that
    error is only a skip. Skips alone give UNDECIDED. The new side is blamed only if the old one did
    not fail too.
    """
    failed = [
        label for label, (error, skipped) in errors.items() if error is not None and not skipped
    ]
    label = (failed or [label for label, (error, _) in errors.items() if error is not None])[-1]
    note = " ".join(f"{'both sides' if len(failed) > 1 else label}: {errors[label][0]}".split())
    return Comparison(
        name, BROKEN if failed else UNDECIDED, note=note, broken_now=failed == [*errors][-1:]
    )


def unequal_repeats(old_count: int, new_count: int) -> str:
    """Returns the note for a name that the sides repeat unequally often. Repeats are matched in
    order, which needs equally many on each side."""
    return f"{old_count} and {new_count} benchmarks have this name; give each its own"


def nothing_compared(comparisons: list[Comparison]) -> bool:
    return all(comparison.verdict in (ADDED, REMOVED, BROKEN) for comparison in comparisons)


def exit_status(comparisons: list[Comparison], *, strict: bool, require_all: bool = False) -> int:
    """Returns the command's exit status. A new failure outranks a slowdown.

    Without either, the status is INCONCLUSIVE if `strict` is set and something is undecided or
    nothing was compared, or if `require_all` is set and a benchmark was removed or not reached.
    """
    verdicts = {row.verdict for row in comparisons}
    if any(row.broken_now for row in comparisons):
        return FAILED
    if SLOWER in verdicts:
        return REGRESSION
    in_doubt = UNDECIDED in verdicts or nothing_compared(comparisons)
    is_lacking = REMOVED in verdicts or any(row.note == NOT_REACHED for row in comparisons)
    is_refused = (strict and in_doubt) or (require_all and is_lacking)
    return INCONCLUSIVE if is_refused else DONE
