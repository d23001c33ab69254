"""The listings as C++, under each set of the conditions that the article leaves unstated."""

from collections.abc import Iterator

from permbench.analysis import conditions
from permbench.published import LEX, PUBLISHED_N, SWAP, published_ratio
from permbench.render import notes
from permbench.render.charts import grid
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, by_build, with_interval
from permbench.text import time_text


def _row(each: conditions.Outcome, among: list[conditions.Outcome]) -> list[str]:
    remarks = [f"closest of {len(among)}"] if each is conditions.closest(among) else []
    remarks += [f"work removed from {', '.join(each.removed)}"] if each.removed else []
    remarks += ["not checked for removed work"] if each.unchecked else []
    return [
        notes.cell_label(each.cell).removeprefix("C++ "),
        "; ".join(remarks) or MISSING,
        time_text(each.view.time(each.cell.rows[0]).value),
        with_interval(each.lex),
        with_interval(each.swap),
        f"{each.distance:.0%}",
    ]


def _tables(report: Report) -> Iterator[Table | None]:
    shown = [(each.view, row) for found in report.grids for each in found for row in each.cell.rows]
    yield by_build(
        f"The article's conditions, n = {PUBLISHED_N}",
        ["Built as", "Remark", "Vesel's Heap", "lex/Heap", "swap/Heap", "Distance"],
        [
            (notes.compiler_of(each.view), _row(each, found))
            for found in report.grids
            for each in found
        ],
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
    wide_chart=lambda report: grid.chart(report, wide=True),
)
