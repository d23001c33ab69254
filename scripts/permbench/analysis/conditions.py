"""How close each cell of the grid comes to the published ratios."""

from dataclasses import dataclass

from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView
from permbench.published import LEX, SWAP, TABLE_2, published_ratio
from permbench.results.model import Cell


@dataclass(frozen=True)
class Outcome:
    view: BuildView
    cell: Cell
    lex: Estimate
    swap: Estimate

    @property
    def distance(self) -> float:
        return distance(self.lex, self.swap)

    @property
    def removed(self) -> list[str]:
        """The rows of which the compiler did not write every permutation."""
        shares = zip(TABLE_2.values(), self.cell.written, strict=False)
        return [row.title for row, share in shares if share is not None and share < 1]

    @property
    def unchecked(self) -> bool:
        return self.cell.may_lose_work and None in self.cell.written


def distance(lex: Estimate, swap: Estimate) -> float:
    """The larger of the two ratios' relative differences from the published ones."""
    return max(
        abs(lex.value / published_ratio(LEX) - 1), abs(swap.value / published_ratio(SWAP) - 1)
    )


def outcomes(view: BuildView) -> list[Outcome]:
    found = []
    for cell in view.run.cells:
        heap, *others = cell.rows
        if heap.build == view.index:
            lex, swap = (view.ratio_of(row, heap) for row in others)
            if lex and swap:
                found.append(Outcome(view, cell, lex, swap))
    return found


def unoptimised(view: BuildView) -> list[Outcome]:
    return [each for each in outcomes(view) if each.cell.flags == "-O0"]


def closest(found: list[Outcome]) -> Outcome | None:
    return min(found, key=lambda each: each.distance, default=None)
