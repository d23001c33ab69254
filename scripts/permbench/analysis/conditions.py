"""Says how near the listings come to the published ratios under each of the conditions.

The article does not say how its code was built. So its listings are timed in a grid of conditions,
in which each cell is one choice of array, exchange, flags and visit.
"""

from dataclasses import dataclass

from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView
from permbench.published import LEX, SWAP, TABLE_2, UNOPTIMISED, published_ratio
from permbench.results.model import Cell, Measurement


@dataclass(frozen=True)
class CellRatios:
    """What one cell of the grid gave. `lex` and `swap` are those rows' times over Heap's."""

    view: BuildView
    cell: Cell
    rows: list[Measurement]  # Heap, lex and swap
    lex: Estimate
    swap: Estimate

    @property
    def n(self) -> int:
        return self.rows[0].case.n

    @property
    def distance(self) -> float:
        """The larger of the two ratios' relative differences from the published ones."""
        ratios = {LEX: self.lex.value, SWAP: self.swap.value}
        return max(abs(ratio / published_ratio(row) - 1) for row, ratio in ratios.items())

    @property
    def removed(self) -> list[str]:
        """The titles of the rows that did not write every permutation to memory, because the
        compiler removed work."""
        shares = zip(TABLE_2.values(), self.cell.written, strict=False)
        return [row.title for row, share in shares if share is not None and share < 1]

    @property
    def unchecked(self) -> bool:
        """Whether the compiler was free to remove work, and some row could not be checked for
        it."""
        return self.cell.may_lose_work and None in self.cell.written


def _outcome(view: BuildView, cell: Cell, rows: list[Measurement]) -> CellRatios | None:
    """Returns None if the rows are missing, belong to another build or lack a time."""
    if not rows or rows[0].build != view.index:
        return None
    lex, swap = (view.ratio_of(row, rows[0]) for row in rows[1:])
    return CellRatios(view, cell, rows, lex, swap) if lex and swap else None


def outcomes(view: BuildView) -> list[CellRatios]:
    return [outcome for cell in view.run.cells if (outcome := _outcome(view, cell, cell.rows))]


def closest(candidates: list[CellRatios]) -> CellRatios | None:
    return min(candidates, key=lambda outcome: outcome.distance, default=None)


def unoptimised(view: BuildView) -> CellRatios | None:
    """Returns the cell that a default run times. Where a stored result has both estimates and whole
    runs of it, the whole runs are taken."""
    cells = [cell for cell in view.run.cells if cell.choices == UNOPTIMISED]
    found = (_outcome(view, cell, cell.whole_rows or cell.rows) for cell in cells)
    return next(filter(None, found), None)
