"""How close each cell of the grid comes to the published ratios."""

from dataclasses import dataclass

from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView, builds_of
from permbench.published import LEX, SWAP, TABLE_2, published_ratio
from permbench.results.model import Cell, Measurement, Run


@dataclass(frozen=True)
class Outcome:
    view: BuildView
    cell: Cell
    rows: list[Measurement]  # of the cell: its estimates, or its whole runs
    lex: Estimate
    swap: Estimate

    @property
    def distance(self) -> float:
        """The larger of the two ratios' relative differences from the published ones."""
        ratios = {LEX: self.lex.value, SWAP: self.swap.value}
        return max(abs(ratio / published_ratio(row) - 1) for row, ratio in ratios.items())

    @property
    def removed(self) -> list[str]:
        """The rows of which the compiler did not write every permutation."""
        shares = zip(TABLE_2.values(), self.cell.written, strict=False)
        return [row.title for row, share in shares if share is not None and share < 1]

    @property
    def unchecked(self) -> bool:
        return self.cell.may_lose_work and None in self.cell.written


def _outcome(view: BuildView, cell: Cell, rows: list[Measurement]) -> Outcome | None:
    if not rows or rows[0].build != view.index:
        return None
    lex, swap = (view.ratio_of(row, rows[0]) for row in rows[1:])
    return Outcome(view, cell, rows, lex, swap) if lex and swap else None


def outcomes(view: BuildView) -> list[Outcome]:
    return [found for cell in view.run.cells if (found := _outcome(view, cell, cell.rows))]


def unoptimised(view: BuildView) -> list[Outcome]:
    return [each for each in outcomes(view) if each.cell.flags == "-O0"]


def closest(found: list[Outcome]) -> Outcome | None:
    return min(found, key=lambda each: each.distance, default=None)


def closest_unoptimised(view: BuildView) -> Outcome | None:
    """The cell that the grid found closest at -O0, with its whole runs if it has any."""
    timed_whole = (_outcome(view, cell, cell.whole_rows) for cell in view.run.cells)
    return next(filter(None, timed_whole), None) or closest(unoptimised(view))


def closest_cells(run: Run) -> list[Cell]:
    """One for each build that has a grid."""
    return [found.cell for view in builds_of(run) if (found := closest_unoptimised(view))]
