"""The ways to set Heap, lex and swap side by side, each as a column of times and ratios to Heap."""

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
class Figure:
    seconds: Estimate
    to_heap: Estimate | None  # over the time of the column's Heap, if that was timed
    cycles: Estimate | None = None


@dataclass(frozen=True)
class Column:
    n: int
    figures: dict[str, Figure]  # by generator
    shown: tuple[tuple[BuildView, Measurement], ...] = ()


PUBLISHED = Column(
    PUBLISHED_N,
    {
        name: Figure(Estimate.point(row.seconds), Estimate.point(published_ratio(name)))
        for name, row in TABLE_2.items()
    },
)


def _measured(view: BuildView, n: int, rows: dict[str, Measurement | None], heap: str) -> Column:
    base, timed = rows[heap], {name: row for name, row in rows.items() if row}
    figures = {
        name: Figure(view.time(row), view.ratio_of(row, base) if base else None, view.cycles(row))
        for name, row in timed.items()
    }
    return Column(n, figures, tuple((view, row) for row in timed.values()))


def of_conditions(outcome: Outcome) -> Column:
    rows: dict[str, Measurement | None] = dict(zip(TABLE_2, outcome.rows, strict=True))
    return _measured(outcome.view, PUBLISHED_N, rows, HEAP)


def of_build(view: BuildView, setting: Setting, names: tuple[str, ...] = tuple(TITLES)) -> Column:
    """Those generators of libperm over Vesel's recursive Heap. The listings stand in for them where
    the run has nothing else."""
    rows = {name: view.find(name, setting) for name in names}
    if not any(view.find(name, setting) for name in TITLES):
        listings = zip(TABLE_2, SPELLINGS[LISTING], strict=True)
        rows = {name: view.find(listing, setting) for name, listing in listings}
    return _measured(view, setting.n, rows, HEAP)


def in_one_form(view: BuildView, setting: Setting, form: str) -> Column:
    """All recursive or all iterative, over Heap's original."""
    names = IN_ONE_FORM[form]
    return _measured(view, setting.n, {name: view.find(name, setting) for name in names}, names[0])
