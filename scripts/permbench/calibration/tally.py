"""Counts a gate's right and wrong verdicts on builds for which the right verdict is known."""

import itertools
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from permbench.errors import PermbenchError, tell
from permbench.gate.verdicts import Comparison
from permbench.render.table import Table
from permbench.results.model import BROKEN, FASTER, SLOWER, UNDECIDED

# The three cases: how the new build differs from the base.
SAME_CODE, MOVED, MORE_WORK = "Same code", "Same code, moved in memory", "One benchmark slower"
GOOGLES = "compare.py"

_Side = TypeVar("_Side")
# A judge compares an old build with a new one, and returns its verdict on each benchmark.
Judge = Callable[[_Side, _Side], dict[str, str]]


@dataclass
class Tally:
    """The score of one judge over all its runs."""

    runs: Counter[str] = field(default_factory=Counter)  # the number of runs of each case
    false_alarms: Counter[str] = field(default_factory=Counter)  # how many of those raised one
    caught: int = 0  # the runs that found the planted slowdown
    inconclusive: int = 0
    verdicts: int = 0
    longest_s: float = 0

    def add(self, case: str, slowed: str, by_name: dict[str, str]) -> None:
        """Counts one run. `slowed` names the benchmark that really is slower, and is empty if none
        is. `by_name` has the verdict on each benchmark, whose name counts only up to its first
        slash."""
        verdicts = {name.split("/")[0]: verdict for name, verdict in by_name.items()}
        self.runs[case] += 1
        self.verdicts += len(verdicts)
        self.inconclusive += list(verdicts.values()).count(UNDECIDED)
        self.caught += verdicts.pop(slowed, None) == SLOWER
        self.false_alarms[case] += bool({SLOWER, FASTER} & set(verdicts.values()))

    def column(self) -> list[str]:
        """Returns this judge's cells, in the order of the rows in `_table`."""
        return [
            *(f"{self.false_alarms[case]} of {self.runs[case]}" for case in (SAME_CODE, MOVED)),
            f"{self.caught} of {self.runs[MORE_WORK]}",
            f"{self.false_alarms[MORE_WORK]} of {self.runs[MORE_WORK]}",
            f"{self.inconclusive} of {self.verdicts}",
            f"{self.longest_s:.0f} s",
        ]

    def targets(self, unchanged: Sequence[str]) -> str:
        """Says which targets were met. `unchanged` has the cases that count towards the target for
        false alarms."""
        alarms = sum(self.false_alarms[case] for case in unchanged)
        runs = sum(self.runs[case] for case in unchanged)
        met = {
            "at most 1 false alarm in 40 runs of the same code": 40 * alarms <= runs,
            "at least 19 in 20 caught": 20 * self.caught >= 19 * self.runs[MORE_WORK],
            "at most 1 verdict in 10 inconclusive": 10 * self.inconclusive <= self.verdicts,
        }
        return "; ".join(f"{target}: {'met' if ok else 'MISSED'}" for target, ok in met.items())


def by_name(comparisons: list[Comparison]) -> dict[str, str]:
    """Returns each benchmark's verdict. A benchmark that failed ends the calibration with an
    error."""
    for comparison in comparisons:
        if comparison.verdict == BROKEN:
            raise PermbenchError(
                f"{comparison.name} failed during calibration: {comparison.note}",
                comparison.last_words,
            )
    return {comparison.name: comparison.verdict for comparison in comparisons}


def _table(tallies: dict[str, Tally], title: str, unchanged: Sequence[str]) -> Table:
    names = [
        f"{SAME_CODE}: false alarms",
        f"{MOVED}: false alarms",
        f"{MORE_WORK}: caught",
        f"{MORE_WORK}: false alarms on the others",
        "Inconclusive verdicts",
        "The longest run",
    ]
    rows = [
        list(row)
        for row in zip(names, *(tally.column() for tally in tallies.values()), strict=True)
    ]
    notes = ["A false alarm is a run that calls an unchanged benchmark slower or faster."]
    notes += [
        f"{name}: {tally.targets(unchanged)}." for name, tally in tallies.items() if name != GOOGLES
    ]
    return Table(title, ["Case", *tallies], rows, notes)


def in_turn(builds: list[tuple[str, _Side]], runs: int) -> list[tuple[str, _Side]]:
    """Returns a build for each of `runs` runs, by going round the list as often as necessary."""
    return list(itertools.islice(itertools.cycle(builds), runs))


def rates(
    base: _Side,
    cases: dict[str, list[tuple[str, _Side]]],
    judges: dict[str, Judge[_Side]],
    title: str,
    unchanged: Sequence[str] = (SAME_CODE, MOVED),
) -> Table:
    """Lets every judge compare `base` with each build, and returns the table of their error rates.
    `cases` has a build for each run of a case, with the name of the benchmark that is slower in it,
    or "". The cases are interleaved, so that each meets the machine's load over the whole time."""
    tallies = {name: Tally() for name in judges}
    runs = [
        (index / len(builds), case, *build)
        for case, builds in cases.items()
        for index, build in enumerate(builds)
    ]
    for number, (_, case, slowed, new) in enumerate(sorted(runs, key=lambda run: run[0]), 1):
        tell(f"run {number} of {len(runs)}")
        for name, judge in judges.items():
            start = time.monotonic()
            tallies[name].add(case, slowed, judge(base, new))
            tallies[name].longest_s = max(tallies[name].longest_s, time.monotonic() - start)
    return _table(tallies, title, unchanged)
