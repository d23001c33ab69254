"""Table 2 as columns of times: the published one, the closest conditions, and each build."""

from dataclasses import dataclass

from permbench.analysis.conditions import Outcome
from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView, Setting
from permbench.published import HEAP, LISTING, PUBLISHED_N, SIX, SPELLINGS, TABLE_2, published_ratio
from permbench.results.model import Measurement


@dataclass(frozen=True)
class Figure:
    seconds: Estimate
    to_heap: Estimate | None  # over the time of recursive Heap in the same column
    cycles: Estimate | None = None


@dataclass(frozen=True)
class Column:
    n: int
    figures: dict[str, Figure]  # by generator
    shown: tuple[tuple[BuildView, Measurement], ...] = ()


PUBLISHED = Column(
    PUBLISHED_N,
    {
        name: Figure(Estimate.alone(row.seconds), Estimate.alone(published_ratio(name)))
        for name, row in TABLE_2.items()
    },
)


def _measured(view: BuildView, n: int, rows: dict[str, Measurement]) -> Column:
    figures = {
        name: Figure(
            view.time(each),
            view.ratio_of(each, rows[HEAP]) if HEAP in rows else None,
            view.cycles(each),
        )
        for name, each in rows.items()
    }
    return Column(n, figures, tuple((view, each) for each in rows.values()))


def of_conditions(outcome: Outcome) -> Column:
    return _measured(outcome.view, PUBLISHED_N, dict(zip(TABLE_2, outcome.cell.rows, strict=True)))


def of_build(view: BuildView, setting: Setting) -> Column:
    """libperm's six, or the listings if the run has nothing else."""
    rows = {name: found for name in SIX if (found := view.find(name, setting))}
    listings = zip(TABLE_2, SPELLINGS[LISTING], strict=True)
    rows = rows or {name: found for name, its in listings if (found := view.find(its, setting))}
    return _measured(view, setting.n, rows)
