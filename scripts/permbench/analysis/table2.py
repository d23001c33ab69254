"""Makes the columns that are shown beside Vesel's Table 2: times, and their ratios to Heap's."""

from dataclasses import dataclass

from permbench.analysis.conditions import Outcome
from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView, Setting
from permbench.published import (
    HEAP,
    IN_ONE_FORM,
    LISTING,
    PUBLISHED_N,
    SPELLINGS,
    TABLE_2,
    TITLES,
    published_ratio,
)
from permbench.results.model import Measurement


@dataclass(frozen=True)
class TimeAndRatio:
    """One generator's entry in a column."""

    seconds: Estimate
    to_heap: Estimate | None  # its time over that of the column's Heap, if that was timed
    cycles: Estimate | None = None


@dataclass(frozen=True)
class Column:
    """The published figures, or those of one build or one cell of the grid of conditions."""

    n: int
    figures: dict[str, TimeAndRatio]  # by generator
    shown: tuple[tuple[BuildView, Measurement], ...] = ()  # the measurements behind the figures


PUBLISHED = Column(
    PUBLISHED_N,
    {
        name: TimeAndRatio(Estimate.point(row.seconds), Estimate.point(published_ratio(name)))
        for name, row in TABLE_2.items()
    },
)


def _measured(view: BuildView, n: int, rows: dict[str, Measurement | None], heap: str) -> Column:
    """Makes a column of the rows that were timed, with ratios to the row named `heap`."""
    base, timed = rows[heap], {name: row for name, row in rows.items() if row}
    figures = {
        name: TimeAndRatio(
            view.time(row), view.ratio_of(row, base) if base else None, view.cycles(row)
        )
        for name, row in timed.items()
    }
    return Column(n, figures, tuple((view, row) for row in timed.values()))


def of_conditions(outcome: Outcome) -> Column:
    """Returns the column for the listings in one cell of the grid."""
    rows: dict[str, Measurement | None] = dict(zip(TABLE_2, outcome.rows, strict=True))
    return _measured(outcome.view, PUBLISHED_N, rows, HEAP)


def of_build(view: BuildView, setting: Setting, names: tuple[str, ...] = tuple(TITLES)) -> Column:
    """Returns the column for the named generators of libperm, with ratios to Vesel's recursive
    Heap. If the build timed no form of libperm's Heap, lex or swap, it uses the listings."""
    rows = {name: view.find(name, setting) for name in names}
    if not any(view.find(name, setting) for name in TITLES):
        listings = zip(TABLE_2, SPELLINGS[LISTING], strict=True)
        rows = {name: view.find(listing, setting) for name, listing in listings}
    return _measured(view, setting.n, rows, HEAP)


def in_one_form(view: BuildView, setting: Setting, form: str) -> Column:
    """Returns the column in which all generators are recursive, or all are iterative, with ratios
    to Heap's original algorithm."""
    names = IN_ONE_FORM[form]
    return _measured(view, setting.n, {name: view.find(name, setting) for name in names}, names[0])
