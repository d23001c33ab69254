"""The outcome for one benchmark, and the exit status of many."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from permbench.analysis.statistics import Estimate
from permbench.analysis.verdict import GROSS, SAME, SLOWER, UNDECIDED, verdict_of
from permbench.errors import DONE, FAILED, INCONCLUSIVE, REGRESSION
from permbench.results.model import Counts

ADDED, REMOVED, BROKEN = "added", "removed", "failed"
NOT_REACHED = "not reached"  # the note of a benchmark that the budget left no time for

FALSE_ALARM_RATE = 0.05  # for all benchmarks of one comparison together


def interval(
    at: Callable[[float], Estimate], threshold: float, rows: int, looks: int = 1
) -> Estimate:
    """`at` takes an error rate. Each row and each look is a chance of a false alarm, so they share
    that rate (Bonferroni). A row whose ordinary interval lies within the threshold keeps that one,
    since it raises no alarm."""
    own = at(FALSE_ALARM_RATE)
    return own if verdict_of(own, threshold) == SAME else at(FALSE_ALARM_RATE / looks / rows)


def are_apart(old: Sequence[float], new: Sequence[float]) -> bool:
    """Whether the middle halves of the samples do not overlap."""
    sides = sorted(old), sorted(new)
    lower, upper = sorted((side[len(side) // 4], side[-1 - len(side) // 4]) for side in sides)
    return lower[1] < upper[0]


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
    # Of one permutation or call, if the ratio is of these. `new_s` is then at the old clock rate.
    old_cycles: float | None = None
    new_cycles: float | None = None

    def judge(self, ratio: Estimate, threshold: float, *, apart: bool) -> None:
        """A verdict that rests on the size of the change alone says so."""
        self.ratio, self.verdict = ratio, verdict_of(ratio, threshold, apart=apart)
        if self.verdict != verdict_of(ratio, threshold):
            self.ratio = Estimate.point(ratio.value)
            self.note = f"no interval, but {GROSS} times or more; {self.note}".removesuffix("; ")


def failure(name: str, errors: dict[str, tuple[str | None, bool]]) -> Comparison:
    """From each side's error, if any, and whether that only says that it was skipped. The sides are
    by their labels, and the new one is last. It is blamed only if the old one did not fail too."""
    failed = [
        label for label, (error, skipped) in errors.items() if error is not None and not skipped
    ]
    label = (failed or [label for label, (error, _) in errors.items() if error is not None])[-1]
    note = " ".join(f"{'both sides' if len(failed) > 1 else label}: {errors[label][0]}".split())
    return Comparison(
        name, BROKEN if failed else UNDECIDED, note=note, broken_now=failed == [*errors][-1:]
    )


def nothing_compared(comparisons: list[Comparison]) -> bool:
    return all(each.verdict in (ADDED, REMOVED, BROKEN) for each in comparisons)


def exit_status(comparisons: list[Comparison], *, strict: bool, require_all: bool = False) -> int:
    verdicts = {each.verdict for each in comparisons}
    if any(each.broken_now for each in comparisons):
        return FAILED
    if SLOWER in verdicts:
        return REGRESSION
    in_doubt = UNDECIDED in verdicts or nothing_compared(comparisons)
    is_lacking = REMOVED in verdicts or any(each.note == NOT_REACHED for each in comparisons)
    is_refused = (strict and in_doubt) or (require_all and is_lacking)
    return INCONCLUSIVE if is_refused else DONE
