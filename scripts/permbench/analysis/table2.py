"""The ways in which a build's times are set beside Vesel's Table 2."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from permbench.analysis import conditions
from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView, Contest
from permbench.published import ALGORITHMS, IN_ONE_FORM, LIBRARY, LISTING, SPELLINGS
from permbench.results.model import Measurement

ORIGINAL_HEAP, VESELS_HEAP, LEX, SWAP = ALGORITHMS


class Way(Enum):
    """Which code of the algorithms is compared."""

    ARTICLES_CODE = "The article's code"
    UNOPTIMISED = "Unoptimised"
    RECURSIVE = "All recursive"
    ITERATIVE = "All iterative"
    ARTICLES_FORMS = "The article's forms"  # libperm's code, in place of the article's own


@dataclass(frozen=True)
class AlgorithmSet:
    """The algorithms that one build timed in one way, by the names of their orders."""

    view: BuildView
    rows: dict[str, Measurement]
    heap: str  # the order that the others are divided by

    @property
    def n(self) -> int:
        return next(iter(self.rows.values())).case.n

    @property
    def is_complete(self) -> bool:
        return bool(self.ratio(LEX) and self.ratio(SWAP))

    @property
    def shown(self) -> list[tuple[BuildView, Measurement]]:
        """Its measurements, in the form that render.notes takes for the notes under a table."""
        return [(self.view, row) for row in self.rows.values()]

    def time(self, order: str) -> Estimate | None:
        return self.view.time(self.rows[order]) if order in self.rows else None

    def ratio(self, top: str, bottom: str = "") -> Estimate | None:
        """Returns one order's time over another's, which by default is Heap's."""
        above, below = self.rows.get(top), self.rows.get(bottom or self.heap)
        return self.view.ratio_of(above, below) if above and below else None


def algorithm_sets(view: BuildView, contest: Contest) -> dict[Way, AlgorithmSet]:
    """Returns a set for each way in which the build timed anything. libperm's code in the
    article's forms is among them only if it is complete, and the article's own code is not."""

    def found(names: tuple[str, ...]) -> list[Measurement | None]:
        return [view.find(name, contest) for name in names]

    unoptimised = conditions.unoptimised(view)
    candidates: dict[Way, tuple[Sequence[Measurement | None], str]] = {
        Way.ARTICLES_CODE: (found(SPELLINGS[LISTING]), VESELS_HEAP),
        Way.UNOPTIMISED: (unoptimised.rows if unoptimised else [], VESELS_HEAP),
        Way.RECURSIVE: (found(IN_ONE_FORM["recursive"]), ORIGINAL_HEAP),
        Way.ITERATIVE: (found(IN_ONE_FORM["iterative"]), ORIGINAL_HEAP),
        Way.ARTICLES_FORMS: (found(SPELLINGS[LIBRARY]), VESELS_HEAP),
    }
    timed = {
        way: AlgorithmSet(view, {row.case.order: row for row in rows if row}, heap)
        for way, (rows, heap) in candidates.items()
        if any(rows)
    }
    if all(found(SPELLINGS[LISTING])) or not all(found(SPELLINGS[LIBRARY])):
        timed.pop(Way.ARTICLES_FORMS, None)
    return timed
