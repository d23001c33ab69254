"""The published table beside the closest cell of the grid and both spellings."""

import math
from dataclasses import dataclass

from matplotlib.figure import Figure

from permbench.analysis import conditions
from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView
from permbench.published import PUBLISHED_N, SPELLINGS, TABLE_2, published_ratio
from permbench.render import notes
from permbench.render.charts import canvas, grid
from permbench.render.charts.canvas import Bars, Chart
from permbench.render.section import Report
from permbench.results.model import Measurement

_TITLE = "Table 2, published and measured"
CREDIT = "Published: A. Vesel, “Nekaj algoritmov za generiranje permutacij”, on unstated hardware."
_CLOSEST_COLOUR = "#555555"


@dataclass(frozen=True)
class _Trio:
    name: str
    view: BuildView
    rows: list[Measurement | None]  # Heap, lex, swap
    style: tuple[str, str]

    @property
    def label(self) -> str:
        is_alone = all(self.view.is_alone(row) for row in self.rows if row)
        return self.name + ("" if is_alone else " (with load)")


def _trios(report: Report) -> list[_Trio]:
    trios = []
    if best := conditions.closest([each for found in report.grids for each in found]):
        label = f"Closest cell: {grid.compiler_of(best.view)}, {notes.cell_label(best.cell)}"
        trios.append(_Trio(label, best.view, [*best.cell.rows], (_CLOSEST_COLOUR, "")))
    spelled = [
        (f"{spelling.capitalize()}: {view.label}", view, [view.find(name, at) for name in names])
        for view, at in report.table2
        for spelling, names in SPELLINGS.items()
    ]
    measured = [each for each in spelled if any(each[2])]
    return trios + [_Trio(*each, canvas.colour_and_hatch(at)) for at, each in enumerate(measured)]


def _caption(report: Report, trios: list[_Trio]) -> str:
    shown = [(trio.view, row) for trio in trios for row in trio.rows if row]
    sentences = [f"Measured on {view.run.machine.label}; {at.label}." for view, at in report.table2]
    sentences += [f"Times: {notes.method(row for _, row in shown)}.", *notes.basis(shown)]
    sentences += [note for view, at in report.table2 for note in notes.caveats(view.run, at)]
    return " ".join(dict.fromkeys([*sentences, CREDIT]))


def _draw(figure: Figure, trios: list[_Trio], wide: bool) -> None:
    # Seconds compare only at the published n.
    in_seconds = all(row.case.n == PUBLISHED_N for trio in trios for row in trio.rows if row)

    def scaled(seconds: Estimate, n: int) -> Estimate:
        return seconds if in_seconds else seconds.times(1e9 / math.factorial(n))

    published = [scaled(Estimate.alone(row.seconds), PUBLISHED_N) for row in TABLE_2.values()]
    label = f"Published (n = {PUBLISHED_N})"
    times = [Bars(label, published, canvas.GREY)]
    ratios = [Bars(label, [Estimate.alone(published_ratio(name)) for name in TABLE_2], canvas.GREY)]
    for trio in trios:
        view, (heap, *others) = trio.view, trio.rows
        seconds = [scaled(view.time(row), row.case.n) if row else None for row in trio.rows]
        relative = [view.ratio_of(row, heap) if row and heap else None for row in others]
        times.append(Bars(trio.label, seconds, *trio.style))
        ratios.append(
            Bars(trio.label, [Estimate.alone(1) if heap else None, *relative], *trio.style)
        )

    left, right = figure.subplots(1, 2) if wide else figure.subplots(2, 1)
    rows = [row.title for row in TABLE_2.values()]
    canvas.grouped_bars(left, rows, times)
    canvas.grouped_bars(right, [""] * len(rows) if wide else rows, ratios)
    left.set_title(
        f"All {PUBLISHED_N}! permutations" if in_seconds else "One permutation", loc="left"
    )
    left.set_xlabel(f"{'seconds' if in_seconds else 'nanoseconds'} (less is faster)")
    right.set_title("Relative to Heap", loc="left")
    right.set_xlabel("time ÷ Heap's time")
    right.locator_params(axis="x", nbins=5)
    canvas.mark_one(right)
    canvas.legend_on_top(figure, left, 2 if wide else 1)


def chart(report: Report, *, stand_alone: bool) -> Chart | None:
    """A stand-alone chart is wide and carries its caption; the report's is narrow."""
    if not report.table2:
        return None
    trios = _trios(report)
    caption = _caption(report, trios)
    top = canvas.legend_height(
        ["Published", *(trio.label for trio in trios)], 2 if stand_alone else 1
    )
    panel = 0.85 + 0.21 * len(TABLE_2) * (len(trios) + 1.6)
    if stand_alone:
        figure = canvas.captioned_figure(caption, panel, top)
    else:
        figure = canvas.new_figure(2 * panel * 0.9 + top)
        canvas.reserve(figure, top, 0)
    _draw(figure, trios, stand_alone)
    return Chart(_TITLE, caption, figure)
