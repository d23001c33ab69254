"""The table of the instructions, branches, loads and other events that a contender needs for each
permutation."""

from permbench.render.table import MISSING, Table, by_build
from permbench.results.model import Counts
from permbench.text import significant

_COLUMNS = {
    "nanoseconds": "ns", "cycles": "Cycles", "instructions": "Instructions", "branches": "Branches",
    "mispredictions": "Mispredicted", "loads": "Loads", "stores": "Stores", "calls": "Calls",
}  # fmt: skip
_SOURCES = {
    "counters": "Counted by the CPU's counters.",
    "simulated": "Simulated by callgrind: its branches are the conditional and indirect ones, its "
    "predictor is far simpler than a real one, and block generators run their AVX2 kernel.",
}


def table(counts: list[Counts]) -> Table | None:
    def cell(value: float | None) -> str:
        return MISSING if value is None else f"{value:.3f}" if value < 1 else significant(value)

    sizes = ", ".join(map(str, sorted({counted.n for counted in counts})))
    return by_build(
        f"Per permutation, n = {sizes}",
        ["Generator", *_COLUMNS.values()],
        [
            (counted.build, [counted.name, *(cell(getattr(counted, event)) for event in _COLUMNS)])
            for counted in counts
        ],
        [_SOURCES.get(counted.source, counted.source) for counted in counts],
    )
