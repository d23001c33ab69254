"""Measures the error rates of `pair`, by running its gate on builds of an ordinary Google Benchmark
program for which the right verdict is known."""

from pathlib import Path

from permbench.build import google_benchmark, sources
from permbench.build.compilers import for_cpp
from permbench.build.recipe import Recipe
from permbench.calibration import google_compare, tally
from permbench.calibration.gate import SHIFTS
from permbench.calibration.tally import GOOGLES, MORE_WORK, MOVED, SAME_CODE, Judge
from permbench.errors import PermbenchError, tell
from permbench.gate import paired
from permbench.gate.paired import Rules
from permbench.gate.programs import ProgramSubjects
from permbench.measure.scheduler import Scheduler
from permbench.measure.user_program import UserProgram
from permbench.render.table import Table
from permbench.system import process

_SOURCE = "bench/ordinary/ordinary.cpp"
_UNITS = 200  # the units of work in an iteration, so a slowdown is a multiple of half a percent


def _built(recipe: Recipe, program: Path, *options: str) -> Path:
    flags = for_cpp(recipe.flags)
    library = google_benchmark.link_flags(google_benchmark.provide(recipe.compiler, flags))
    finished = process.run(
        [
            *recipe.compiler.cpp_command, *flags, f"-DUNITS={_UNITS}", *options,
            sources.own_root() / _SOURCE, "-o", program, "-pthread", *library,
        ]
    )  # fmt: skip
    if finished.status:
        raise PermbenchError(f"{_SOURCE} does not compile", finished.messages)
    return program


def calibrate(
    recipe: Recipe, scratch: Path, rules: Rules, scheduler: Scheduler, slowdown: float, runs: int
) -> Table:
    """Runs the gate on the same code, on moved code, and with each benchmark in turn made slower by
    the fraction `slowdown`. A user's program has only one layout, so moving its code may really
    change its time. That case is therefore shown, but does not count towards the target for false
    alarms."""

    def opened(path: Path) -> UserProgram:
        return UserProgram(path, [], scratch)

    def gate(old: Path, new: Path) -> dict[str, str]:
        subjects = ProgramSubjects([opened(old)], [opened(new)], rules)
        return tally.by_name(paired.compare(subjects, rules, scheduler).comparisons)

    tell("building the variants")
    base, extra = _built(recipe, scratch / "base"), round(_UNITS * slowdown)
    slowed = [
        (name, _built(recipe, scratch / name, f"-DSLOWED={index}", f"-DEXTRA={extra}"))
        for index, name in enumerate(opened(base).listed_lines[:runs])
    ]
    cases = {
        SAME_CODE: [("", _built(recipe, scratch / "same"))] * 2 * runs,
        MOVED: [
            ("", _built(recipe, scratch / f"moved-{shift}", f"-DSHIFT={shift}"))
            for shift in SHIFTS[:runs]
        ],
        MORE_WORK: tally.in_turn(slowed, runs),
    }
    judges: dict[str, Judge[Path]] = {"pair": gate}
    if google_compare.is_installed():
        judges[GOOGLES] = google_compare.verdicts
    title = f"pair at a threshold of {rules.threshold:.1%}, against {extra / _UNITS:.1%} more work"
    return tally.rates(base, cases, judges, title, [SAME_CODE])
