"""What `compare` makes of each quick run and the next, as they are and with a slowdown planted."""

import itertools

from permbench.analysis.verdict import FASTER, SAME, SLOWER
from permbench.calibration.planting import library_of, slowed
from permbench.gate import unpaired
from permbench.render.table import Table
from permbench.results.load import from_run
from permbench.results.model import Run

_PLANTED = 0.10


def table(runs: list[Run], threshold: float) -> Table | None:
    def verdicts(old: Run, new: Run) -> dict[str, str]:
        found, _ = unpaired.compare(from_run(old, "old"), from_run(new, "new"), threshold)
        return {each.name: each.verdict for each in found}

    pairs = list(itertools.pairwise(runs))
    if not pairs:
        return None
    unchanged = [list(verdicts(*pair).values()) for pair in pairs]
    planted = [
        verdict
        for old, new in pairs
        for name, verdict in verdicts(old, slowed(new, 1 + _PLANTED)).items()
        if name in library_of(new)
    ]
    same, rows = sum(each.count(SAME) for each in unchanged), sum(map(len, unchanged))
    false, found = (
        sum(SLOWER in each or FASTER in each for each in unchanged),
        planted.count(SLOWER),
    )
    cases = [
        ("Unchanged rows that are same", "8 in 10", 10 * same >= 8 * rows, same, rows),
        ("Pairs with a false verdict", "1 in 20", 20 * false <= len(pairs) + 1, false, len(pairs)),
        (
            f"{_PLANTED:.0%} slower: found",
            "9 in 10",
            10 * found >= 9 * len(planted),
            found,
            len(planted),
        ),
    ]
    cells = [
        [case, f"{target}: {'met' if met else 'MISSED'}", f"{count} of {total}"]
        for case, target, met, count, total in cases
    ]
    return Table("compare, on each run and the next", ["Case", "Target", "Count"], cells, [], 2)
