"""Runs the real gate on builds whose right answer is known."""

import re
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace

from permbench.build.meson import Recipe
from permbench.calibration import google_compare, tally
from permbench.calibration.tally import GOOGLES, MORE_WORK, MOVED, SAME_CODE, Judge
from permbench.errors import tell
from permbench.gate import paired
from permbench.gate.generators import GeneratorSubjects, Side
from permbench.gate.paired import Rules
from permbench.measure.scheduler import Scheduler
from permbench.published import TABLE_2
from permbench.render.table import Table
from permbench.system import machine, process

# Bytes in front of each file. The layouts keep their offsets, so this moves code between lines.
SHIFTS = (416, 1072, 3872)

_GOOGLES_N = 9  # compare.py has no slices, and whole runs at n = 12 would take minutes


def _other_core_busy() -> AbstractContextManager[object]:
    return process.child([sys.executable, "-c", "while True: pass"], core=machine.usable_cores()[0])


def _judges(rules: Rules, scheduler: Scheduler, *, others: bool) -> dict[str, Judge[Side]]:
    def gate(old: Side, new: Side) -> dict[str, str]:
        return tally.by_name(
            paired.compare(GeneratorSubjects(old, new, rules), rules, scheduler).comparisons
        )

    def beside_load(old: Side, new: Side) -> dict[str, str]:
        with _other_core_busy():
            return gate(old, new)

    def google(old: Side, new: Side) -> dict[str, str]:
        only = f"--benchmark_filter=^({'|'.join(TABLE_2)})/barrier/{_GOOGLES_N}$"
        programs = (each.programs.command()[0] for each in (old, new))
        return google_compare.verdicts(next(programs), next(programs), f"--n={_GOOGLES_N}", only)

    judges: dict[str, Judge[Side]] = {"permbench": gate}
    if others and len(machine.usable_cores()) > 1:
        judges["a core busy"] = beside_load
    if others and google_compare.is_installed():
        judges[GOOGLES] = google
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
    title = (
        f"The gate at a threshold of {rules.threshold:.1%}, against a slowdown of {slowdown:.1%}"
    )
    cases = {case: tally.in_turn(builds, runs) for case, builds in variants.items()}
    return tally.rates(base, cases, _judges(rules, scheduler, others=others), title)
