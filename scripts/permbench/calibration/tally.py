"""Counts a gate's verdicts on builds whose right answer is known."""

import time
from collections.abc import Callable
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
    """Counts runs, except for `inconclusive` and `verdicts`."""

    false_alarms: dict[str, int] = field(
        default_factory=lambda: dict.fromkeys((SAME_CODE, MOVED, MORE_WORK), 0)
    )
    caught: int = 0
    inconclusive: int = 0
    verdicts: int = 0
    longest_s: float = 0

    def add(self, case: str, slowed: str, by_name: dict[str, str]) -> None:
        verdicts = {name.split("/")[0]: verdict for name, verdict in by_name.items()}
        self.verdicts += len(verdicts)
        self.inconclusive += list(verdicts.values()).count(UNDECIDED)
        self.caught += verdicts.pop(slowed, None) == SLOWER
        self.false_alarms[case] += bool({SLOWER, FASTER} & set(verdicts.values()))

    def column(self, runs: int) -> list[str]:
        of_runs = [
            self.false_alarms[SAME_CODE],
            self.false_alarms[MOVED],
            self.caught,
            self.false_alarms[MORE_WORK],
        ]
        return [
            *(f"{count} of {runs}" for count in of_runs),
            f"{self.inconclusive} of {self.verdicts}",
            f"{self.longest_s:.0f} s",
        ]

    def targets(self, runs: int) -> str:
        met = {
            "at most 1 false alarm in 40 runs of the same code": 20
            * (self.false_alarms[SAME_CODE] + self.false_alarms[MOVED])
            <= runs,
            "at least 19 in 20 caught": 20 * self.caught >= 19 * runs,
            "at most 1 verdict in 10 inconclusive": 10 * self.inconclusive <= self.verdicts,
        }
        return "; ".join(f"{target}: {'met' if ok else 'MISSED'}" for target, ok in met.items())


def by_name(found: list[Comparison]) -> dict[str, str]:
    for each in found:
        if each.verdict == BROKEN:
            raise PermbenchError(f"{each.name} failed during calibration: {each.note}")
    return {each.name: each.verdict for each in found}


def _table(tallies: dict[str, Tally], runs: int, title: str) -> Table:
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
        for row in zip(names, *(tally.column(runs) for tally in tallies.values()), strict=True)
    ]
    notes = ["A false alarm is a run that calls an unchanged benchmark slower or faster."]
    notes += [
        f"{name}: {tally.targets(runs)}." for name, tally in tallies.items() if name != GOOGLES
    ]
    return Table(title, ["Case", *tallies], rows, notes)


def rates(
    base: _Side,
    variants: dict[str, list[tuple[str, _Side]]],
    judges: dict[str, Judge[_Side]],
    runs: int,
    title: str,
) -> Table:
    """Each case's variants take turns. Each names the benchmark that is slower in it, if any."""
    tallies = {name: Tally() for name in judges}
    for index in range(runs):
        tell(f"run {index + 1} of {runs} of each case")
        for case, builds in variants.items():
            slowed, new = builds[index % len(builds)]
            for name, judge in judges.items():
                start = time.monotonic()
                tallies[name].add(case, slowed, judge(base, new))
                tallies[name].longest_s = max(tallies[name].longest_s, time.monotonic() - start)
    return _table(tallies, runs, title)
