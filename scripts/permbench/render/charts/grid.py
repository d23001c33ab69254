"""The chart of the grid of conditions: the ratios that each way to build the article's listings
gives, beside the published ratios."""

from matplotlib.axes import Axes

from permbench.analysis import conditions
from permbench.analysis.conditions import CellRatios
from permbench.published import LEX, SWAP, published_ratio
from permbench.render import notes
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report

_TICKS = (0.1, 0.25, 0.5, 1, 1.5, 2, 3, 5, 10)
_VISITS = {"omitted": "no visit", "barrier": "empty visit"}
_PUBLISHED_COLOUR = "#D55E00"


def _key(outcome: CellRatios) -> tuple[str, str, str, str]:
    """Identifies an outcome's row in the chart. The rows are sorted by it."""
    return outcome.cell.flags, outcome.cell.array, outcome.cell.visit, outcome.cell.exchange


def _draw_ratio(
    axes: Axes, grids: list[list[CellRatios]], keys: list[tuple[str, ...]], generator: str
) -> None:
    """Draws one panel: the time of `generator`, LEX or SWAP, over Heap's. The published ratio is in
    row 0, and each of `keys` has a row below it, with a mark for each compiler."""
    published = published_ratio(generator)
    axes.axvline(published, color=_PUBLISHED_COLOUR, linewidth=1.2)
    axes.plot(published, 0, "*", color=_PUBLISHED_COLOUR, markersize=13, label="Published")
    canvas.mark_one(axes)
    drawn: list[float] = []
    for index, grid in enumerate(grids):
        colour, _ = canvas.colour_and_hatch(index)
        style = {"color": colour, "marker": canvas.marker(index), "linestyle": ""}
        ratios = [outcome.lex if generator == LEX else outcome.swap for outcome in grid]
        shift = 0.5 * (index - (len(grids) - 1) / 2) / len(grids)
        heights = [1 + keys.index(_key(outcome)) + shift for outcome in grid]
        lows, highs = [ratio.low for ratio in ratios], [ratio.high for ratio in ratios]
        axes.hlines(heights, lows, highs, colour, linewidth=1)
        values = [ratio.value for ratio in ratios]
        label = f" {canvas.wrapped(grid[0].view.compiler_label, 24, 1)}"
        axes.plot(values, heights, markersize=5, label=label, **style)  # type: ignore[arg-type]
        for outcome, x, y in zip(grid, values, heights, strict=True):
            if outcome.removed:
                axes.plot(x, y, markersize=5, markerfacecolor="white", **style)  # type: ignore[arg-type]
            if outcome is conditions.closest(grid):
                axes.plot(x, y, "o", markersize=11, markerfacecolor="none", color=canvas.INK)
        drawn += values
    canvas.log_scale(axes, "x", min(*drawn, 1) / 1.25, max(*drawn, published) * 1.25)
    axes.set_xticks([tick for tick in _TICKS if axes.get_xlim()[0] <= tick <= axes.get_xlim()[1]])
    axes.set_title(f"{'lex' if generator == LEX else 'swap'}/Heap", loc="left")
    axes.set_xlabel("time ÷ Heap's time")
    axes.grid(axis="x")


def chart(report: Report, *, wide: bool) -> Chart | None:
    """Draws both ratios side by side. The wide form also says how they were measured."""
    grids = report.whole_grids
    if not grids:
        return None
    keys: list[tuple[str, ...]] = sorted({_key(outcome) for grid in grids for outcome in grid})
    shown = [(outcome.view, row) for grid in grids for outcome in grid for row in outcome.cell.rows]
    caption = " ".join(
        [
            f"The listings as C++, n = {notes.sizes(shown)}{notes.estimate_mark(shown)}.",
            f"A ring marks each compiler's closest of {len(keys)}, which is no proof of what the "
            "author used. A hollow mark: the compiler removed work.",
            *(notes.basis(shown) if wide else []),
        ]
    )
    columns = 5 if wide else 3
    top = canvas.legend_height([""] * (len(grids) + 1), columns)
    height = 0.8 + (0.19 + 0.02 * len(grids)) * (len(keys) + 1)
    figure = canvas.new_figure(height + top + 0.2, canvas.WIDE if wide else 5.6)
    canvas.reserve(figure, top, 0)
    panels = figure.subplots(1, 2)
    labels = [
        "Published",
        *(
            f"{flags} {array}, {_VISITS.get(visit, visit)}, {exchange}"
            for flags, array, visit, exchange in keys
        ),
    ]
    for axes, generator in zip(panels, (LEX, SWAP), strict=True):
        _draw_ratio(axes, grids, keys, generator)
        canvas.name_rows(
            axes, [canvas.wrapped(text, 40, 1) if generator == LEX else "" for text in labels]
        )
        axes.tick_params(labelsize=9 if wide else 8)
        # Rows with the same flags and array form a group, and every second group is shaded.
        groups = list(dict.fromkeys(key[:2] for key in keys))
        for index, key in enumerate(keys, 1):
            if groups.index(key[:2]) % 2 == 0:
                axes.axhspan(index - 0.5, index + 0.5, color="#F0F0F0", linewidth=0, zorder=0)
    canvas.legend_on_top(figure, panels[0], columns)
    return Chart("Table 2's two ratios, for each way to build the article's code", caption, figure)
