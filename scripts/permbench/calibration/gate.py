"""Measures the error rates of `check`, by running its gate on builds of the generators for which
the right verdict is known."""

import re
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace

from permbench.build.recipe import Recipe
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

# The bytes of padding in front of each file's code, for the builds in which it is only moved. Each
# layout keeps its offset within a cache line, so the padding moves the code to other lines.
SHIFTS = (416, 1072, 3872)

_GOOGLES_N = 9  # compare.py's repetitions would take minutes at n = 12


def _other_core_busy() -> AbstractContextManager[object]:
    return process.child([sys.executable, "-c", "while True: pass"], core=machine.usable_cores()[0])


def _judges(rules: Rules, scheduler: Scheduler, *, others: bool) -> dict[str, Judge[Side]]:
    """Returns the ways to compare two builds, by the header of their column in the table."""

    def gate(old: Side, new: Side) -> dict[str, str]:
        return tally.by_name(
            paired.compare(GeneratorSubjects(old, new, rules), rules, scheduler).comparisons
        )

    def beside_load(old: Side, new: Side) -> dict[str, str]:
        with _other_core_busy():
            return gate(old, new)

    def google(old: Side, new: Side) -> dict[str, str]:
        table2_only = f"--benchmark_filter=^({'|'.join(TABLE_2)})/barrier/{_GOOGLES_N}$"
        old_program, new_program = old.launcher.command()[0], new.launcher.command()[0]
        return google_compare.verdicts(old_program, new_program, f"--n={_GOOGLES_N}", table2_only)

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
    """Runs the gate `runs` times on each case: the same code, the same code moved in memory, and
    one generator made slower by the fraction `slowdown`. `make` builds a recipe. `others` adds two
    more columns where it can: the gate while another core is busy, and Google Benchmark's
    compare.py."""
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
