"""Finds the functions that grew in the benchmarks that became slower. It changes no verdict."""

from collections.abc import Callable
from multiprocessing.pool import ThreadPool

from permbench.analysis import growth
from permbench.errors import PermbenchError
from permbench.gate.verdicts import Comparison
from permbench.measure.counting.loops import Loop
from permbench.results.model import SLOWER
from permbench.system import clock
from permbench.system.privacy import shareable

_WORST, _MOST_FUNCTIONS = 3, 10
_LIMIT_S = 17  # with the time that it takes to end Valgrind, all is over within 20 s

# Counts the named benchmark on the old side (0) or the new (1), within that many seconds.
Count = Callable[[str, int, float], Loop]


def _without_growth(row: Comparison, iterations: int) -> str:
    if row.clock != "cpu":
        return "the cause is waiting, memory or the placement of the code"
    if row.needs_full_length:
        return f"the cause may come only after the {iterations} iterations that were counted"
    return "the cause is memory or the placement of the code"


def add_functions(comparisons: list[Comparison], count: Count, at_once: int) -> None:
    """Fills in `functions` and `cause` for the worst few of the slower benchmarks."""
    slower = [row for row in comparisons if row.verdict == SLOWER]
    worst = sorted(slower, key=lambda row: -(row.ratio.value if row.ratio else 0))[:_WORST]
    deadline = clock.now() + _LIMIT_S

    def counted(name: str, side: int) -> Loop:
        if (left_s := deadline - clock.now()) < 1:
            raise PermbenchError("the time for that ran out; try 'permbench explain'")
        return count(name, side, left_s)

    with ThreadPool(at_once) as pool:  # unlike an executor, it does not outwait Ctrl-C
        pending = [
            [pool.apply_async(counted, (row.name, side)) for side in (0, 1)] for row in worst
        ]
        pool.close()
        pool.join()
    for row, sides in zip(worst, pending, strict=True):
        try:
            old, new = (side.get() for side in sides)
        except PermbenchError as error:
            row.cause = shareable(f"Its functions were not counted: {error}.")
            continue
        row.functions = growth.grown(old, new)[:_MOST_FUNCTIONS]
        now, before = (f"{side.instructions:,.0f}" for side in (new, old))
        row.cause = f"An iteration runs {now} instructions, and ran {before}."
        if not row.functions:
            row.cause += f" No function grew, so {_without_growth(row, new.iterations)}."
