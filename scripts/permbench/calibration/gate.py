"""Runs the real gate on builds whose right answer is known."""

import re
import sys
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace

from permbench.analysis.verdict import FASTER, SLOWER, UNDECIDED
from permbench.build.meson import Recipe
from permbench.calibration import google_compare
from permbench.errors import PermbenchError, tell
from permbench.gate import paired
from permbench.gate.paired import Rules, Side
from permbench.gate.verdicts import BROKEN
from permbench.measure.scheduler import Scheduler
from permbench.published import TABLE_2
from permbench.render.table import Table
from permbench.results.model import Case
from permbench.system import machine, process

SAME_CODE, MOVED, MORE_WORK = "Same code", "Same code, moved in memory", "One generator slower"
# Bytes in front of each file. The layouts keep their offsets, so this moves code between lines.
SHIFTS = (416, 1072, 3872)

Judge = Callable[[Side, Side], dict[str, str]]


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


def _other_core_busy() -> AbstractContextManager[object]:
    return process.child([sys.executable, "-c", "while True: pass"], core=machine.usable_cores()[0])


def _table(tallies: dict[str, Tally], runs: int, title: str) -> Table:
    names = [
        f"{SAME_CODE}: false alarms",
        f"{MOVED}: false alarms",
        f"{MORE_WORK}: caught",
        f"{MORE_WORK}: false alarms on the others",
        "Inconclusive verdicts",
    ]
    rows = [
        list(row)
        for row in zip(names, *(tally.column(runs) for tally in tallies.values()), strict=True)
    ]
    notes = ["A false alarm is a run that calls an unchanged generator slower or faster."]
    notes += [
        f"{name}: {tally.targets(runs)}; the longest run took {tally.longest_s:.0f} s."
        for name, tally in tallies.items()
        if name != "compare.py"
    ]
    return Table(title, ["Case", *tallies], rows, notes)


def _judges(rules: Rules, scheduler: Scheduler, *, others: bool) -> dict[str, Judge]:
    def gate(old: Side, new: Side) -> dict[str, str]:
        found = paired.compare_builds(old, new, rules, scheduler).comparisons
        for each in found:
            if each.verdict == BROKEN:
                raise PermbenchError(f"{each.name} failed during calibration: {each.note}")
        return {each.name: each.verdict for each in found}

    def beside_load(old: Side, new: Side) -> dict[str, str]:
        with _other_core_busy():
            return gate(old, new)

    def google(old: Side, new: Side) -> dict[str, str]:
        cases = [Case(name, "", "", "barrier", google_compare.N) for name in TABLE_2]
        return google_compare.verdicts(old.programs, new.programs, cases)

    judges: dict[str, Judge] = {"permbench": gate}
    if others and len(machine.usable_cores()) > 1:
        judges["a core busy"] = beside_load
    if others and google_compare.SCRIPT.exists():
        judges["compare.py"] = google
    elif others:
        tell("install libbenchmark-tools to see Google Benchmark's compare.py beside the gate")
    return judges


def calibrate(
    recipe: Recipe,
    make: Callable[[Recipe], Side],
    rules: Rules,
    scheduler: Scheduler,
    slowdown: float,
    runs: int,
    *,
    others: bool,
) -> Table:
    """`others` adds the gate beside a busy core, and compare.py."""
    rules = replace(rules, pattern=re.compile(f"^({'|'.join(TABLE_2)})$"))
    base = make(replace(recipe, role="base"))
    tell("building the variants")
    variants = {
        SAME_CODE: [("", make(recipe))],
        MOVED: [("", make(replace(recipe, code_shift=shift))) for shift in SHIFTS[:runs]],
        MORE_WORK: [
            (name, make(replace(recipe, extra_work=f"{name}:{100 * slowdown:g}")))
            for name in list(TABLE_2)[:runs]
        ],
    }
    judges = _judges(rules, scheduler, others=others)
    tallies = {name: Tally() for name in judges}
    for index in range(runs):
        tell(f"run {index + 1} of {runs} of each case")
        for case, builds in variants.items():
            slowed, new = builds[index % len(builds)]
            for name, judge in judges.items():
                start = time.monotonic()
                tallies[name].add(case, slowed, judge(base, new))
                tallies[name].longest_s = max(tallies[name].longest_s, time.monotonic() - start)
    title = (
        f"The gate at a threshold of {rules.threshold:.1%}, against a slowdown of {slowdown:.1%}"
    )
    return _table(tallies, runs, title)
