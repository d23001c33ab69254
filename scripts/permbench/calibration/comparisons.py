"""Measures the error rates of `compare`. Each quick run is compared with the next, once as it is,
where nothing should differ, and once with a slowdown planted in the later run."""

import itertools

from permbench.calibration.planting import library_of, slowed
from permbench.gate import unpaired
from permbench.render.table import Table
from permbench.results.load import from_run
from permbench.results.model import FASTER, SAME, SLOWER, Run

_SLOWDOWN = 0.10


def table(runs: list[Run], threshold: float) -> Table | None:
    """Returns the rates beside their targets, or None if there are fewer than two runs."""

    def verdicts(old: Run, new: Run) -> dict[str, str]:
        comparisons, _ = unpaired.compare(from_run(old, "old"), from_run(new, "new"), threshold)
        return {comparison.name: comparison.verdict for comparison in comparisons}

    pairs = list(itertools.pairwise(runs))
    if not pairs:
        return None
    unchanged = [list(verdicts(*pair).values()) for pair in pairs]
    planted = [
        verdict
        for old, new in pairs
        for name, verdict in verdicts(old, slowed(new, 1 + _SLOWDOWN)).items()
        if name in library_of(new)
    ]
    same, rows = sum(of_pair.count(SAME) for of_pair in unchanged), sum(map(len, unchanged))
    alarms = sum(SLOWER in of_pair or FASTER in of_pair for of_pair in unchanged)
    has_few_alarms = 20 * alarms <= len(runs)  # so one is allowed in the 19 pairs of 20 runs
    caught = planted.count(SLOWER)
    caught_enough = 10 * caught >= 9 * len(planted)
    cases = [
        ("Unchanged benchmarks that are same", "8 in 10", 10 * same >= 8 * rows, same, rows),
        ("Pairs with a false verdict", "1 in 20", has_few_alarms, alarms, len(pairs)),
        (f"{_SLOWDOWN:.0%} slower: found", "9 in 10", caught_enough, caught, len(planted)),
    ]
    cells = [
        [case, f"{target}: {'met' if met else 'MISSED'}", f"{count} of {total}"]
        for case, target, met, count, total in cases
    ]
    return Table("compare, on each run and the next", ["Case", "Target", "Count"], cells, [], 2)
