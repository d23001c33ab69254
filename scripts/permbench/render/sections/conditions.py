"""The section on the grid of conditions: the article's listings as C++, built under each
combination of the conditions that the article leaves unstated."""

from collections.abc import Iterator

from permbench.analysis import conditions
from permbench.published import LEX, SWAP, published_ratio
from permbench.render import notes
from permbench.render.charts import grid
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, by_build, with_interval
from permbench.text import time_text


def _row(outcome: conditions.CellRatios, outcomes: list[conditions.CellRatios]) -> list[str]:
    remarks = [f"closest of {len(outcomes)}"] if outcome is conditions.closest(outcomes) else []
    remarks += [f"work removed from {', '.join(outcome.removed)}"] if outcome.removed else []
    remarks += ["not checked for removed work"] if outcome.unchecked else []
    return [
        notes.cell_label(outcome.cell).removeprefix("C++ "),
        "; ".join(remarks) or MISSING,
        time_text(outcome.view.time(outcome.cell.rows[0]).value),
        with_interval(outcome.lex),
        with_interval(outcome.swap),
        f"{outcome.distance:.0%}",
    ]


def _tables(report: Report) -> Iterator[Table | None]:
    entries = [(outcome, outcomes) for outcomes in report.whole_grids for outcome in outcomes]
    shown = [(outcome.view, row) for outcome, _ in entries for row in outcome.cell.rows]
    yield by_build(
        f"The article's conditions, n = {notes.sizes(shown)}",
        ["Built as", "Remark", "Vesel's Heap", "lex/Heap", "swap/Heap", "Distance"],
        [(outcome.view.compiler_label, _row(outcome, outcomes)) for outcome, outcomes in entries],
        [
            f"Published: {published_ratio(LEX):.2f} and {published_ratio(SWAP):.2f}. The distance "
            "is the larger relative difference from these. The closest is no proof of what "
            "the author used.",
            "With the visit omitted, nothing obliges the compiler to write a permutation.",
            *notes.basis(shown),
        ],
        2,
    )


SECTION = Section(
    "The article's conditions",
    _tables,
    lambda report: [grid.chart(report, wide=False)],
    files="conditions",
    wide_charts=lambda report: [grid.chart(report, wide=True)],
)
