"""Counts a gate's verdicts on builds whose right answer is known."""

import itertools
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from permbench.analysis.verdict import FASTER, SLOWER, UNDECIDED
from permbench.errors import PermbenchError, tell
from permbench.gate.verdicts import BROKEN, Comparison
from permbench.render.table import Table

SAME_CODE, MOVED, MORE_WORK = "Same code", "Same code, moved in memory", "One benchmark slower"
GOOGLES = "compare.py"

_Side = TypeVar("_Side")
Judge = Callable[[_Side, _Side], dict[str, str]]


@dataclass
class Tally:
    runs: Counter[str] = field(default_factory=Counter)  # by case
    false_alarms: Counter[str] = field(default_factory=Counter)  # likewise
    caught: int = 0
    inconclusive: int = 0
    verdicts: int = 0
    longest_s: float = 0

    def add(self, case: str, slowed: str, by_name: dict[str, str]) -> None:
        verdicts = {name.split("/")[0]: verdict for name, verdict in by_name.items()}
        self.runs[case] += 1
        self.verdicts += len(verdicts)
        self.inconclusive += list(verdicts.values()).count(UNDECIDED)
        self.caught += verdicts.pop(slowed, None) == SLOWER
        self.false_alarms[case] += bool({SLOWER, FASTER} & set(verdicts.values()))

    def column(self) -> list[str]:
        return [
            *(f"{self.false_alarms[case]} of {self.runs[case]}" for case in (SAME_CODE, MOVED)),
            f"{self.caught} of {self.runs[MORE_WORK]}",
            f"{self.false_alarms[MORE_WORK]} of {self.runs[MORE_WORK]}",
            f"{self.inconclusive} of {self.verdicts}",
            f"{self.longest_s:.0f} s",
        ]

    def targets(self, unchanged: Sequence[str]) -> str:
        """`unchanged` has the cases in which any alarm is a false one."""
        alarms, runs = (
            sum(of[case] for case in unchanged) for of in (self.false_alarms, self.runs)
        )
        met = {
            "at most 1 false alarm in 40 runs of the same code": 40 * alarms <= runs,
            "at least 19 in 20 caught": 20 * self.caught >= 19 * self.runs[MORE_WORK],
            "at most 1 verdict in 10 inconclusive": 10 * self.inconclusive <= self.verdicts,
        }
        return "; ".join(f"{target}: {'met' if ok else 'MISSED'}" for target, ok in met.items())


def by_name(found: list[Comparison]) -> dict[str, str]:
    for each in found:
        if each.verdict == BROKEN:
            raise PermbenchError(f"{each.name} failed during calibration: {each.note}")
    return {each.name: each.verdict for each in found}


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
    return list(itertools.islice(itertools.cycle(builds), runs))


def rates(
    base: _Side,
    cases: dict[str, list[tuple[str, _Side]]],
    judges: dict[str, Judge[_Side]],
    title: str,
    unchanged: Sequence[str] = (SAME_CODE, MOVED),
) -> Table:
    """A case has a build for each of its runs, with the benchmark that is slower in it, if any.
    Each case is spread over the whole time."""
    tallies = {name: Tally() for name in judges}
    runs = [
        (index / len(builds), case, *build)
        for case, builds in cases.items()
        for index, build in enumerate(builds)
    ]
    for done, (_, case, slowed, new) in enumerate(sorted(runs, key=lambda each: each[0])):
        tell(f"run {done + 1} of {len(runs)}")
        for name, judge in judges.items():
            start = time.monotonic()
            tallies[name].add(case, slowed, judge(base, new))
            tallies[name].longest_s = max(tallies[name].longest_s, time.monotonic() - start)
    return _table(tallies, title, unchanged)
