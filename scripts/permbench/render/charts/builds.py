"""The chart of several builds: a grid with a row for each benchmark and a column for each build."""

import itertools
import math

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Rectangle

from permbench.analysis.statistics import Estimate
from permbench.analysis.verdict import THRESHOLD, verdict_of
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart
from permbench.results.model import FASTER, SLOWER, Build
from permbench.text import significant

MOST_ROWS = 24
_COLOURS = {FASTER: canvas.PALETTE[0], SLOWER: canvas.PALETTE[5]}
_LEAST_REACH = math.log(1.5)  # a smaller ratio never gets the full colour
_WIDTH, _LABELS_WIDTH = 11, 2.5  # inches

Row = tuple[str, list[Estimate | None]]  # a name, and a ratio for each build


def _draw_ratio(axes: Axes, x: int, y: float, ratio: Estimate, reach: float, size: float) -> None:
    strength = 0.15 + 0.7 * min(abs(math.log(ratio.value)) / reach, 1)
    colour = _COLOURS.get(verdict_of(ratio, THRESHOLD))
    face = to_rgba(colour, strength) if colour else "white"
    axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, facecolor=face, edgecolor="#DDDDDD", lw=0.6))
    text = f"{ratio.value:.2f}" if 0.1 <= ratio.value < 100 else significant(ratio.value, 2)
    ink = "white" if colour and strength > 0.7 else canvas.INK
    axes.text(
        x, y, text, ha="center", va="center", size=size, color=ink, weight="normal" if y else "bold"
    )


def _name_columns(axes: Axes, builds: list[Build], letters: int) -> None:
    """Writes each build's flags above its column, and each compiler above its group of columns."""
    flags = [canvas.wrapped(build.flags, letters) for build in builds]
    axes.set_xticks(range(len(builds)), flags, size=9)
    axes.xaxis.tick_top()
    lines, start = max(text.count("\n") + 1 for text in flags), 0
    for compiler, group in itertools.groupby(build.compiler for build in builds):
        count = len(list(group))
        axes.annotate(
            canvas.wrapped(compiler, count * letters, 2), (start + (count - 1) / 2, 1),
            (0, 8 + 11 * lines), xycoords=("data", "axes fraction"), textcoords="offset points",
            ha="center", weight="bold",
        )  # fmt: skip
        if start:
            axes.axvline(start - 0.5, color=canvas.INK, linewidth=1.5)
        start += count


def chart(title: str, builds: list[Build], mean: Row, rows: list[Row], total: int) -> Chart:
    """Draws the `mean` above the rows. `total` is the number of benchmarks, drawn or not."""
    width = max(_WIDTH, _LABELS_WIDTH + 0.55 * len(builds))
    figure = canvas.new_figure(min(1.2 + 0.45 * (len(rows) + 1), 5.4), width)
    axes = figure.subplots()
    logs = [abs(math.log(ratio.value)) for _, ratios in rows for ratio in ratios if ratio]
    reach, size = max([*logs, _LEAST_REACH]), 11 if len(rows) < 16 and len(builds) < 12 else 8.5
    for y, (_, ratios) in enumerate([mean, *rows]):
        for x, ratio in enumerate(ratios):
            if ratio:
                _draw_ratio(axes, x, y, ratio, reach, size)
    canvas.name_rows(axes, [canvas.wrapped(name, 36, 1) for name, _ in (mean, *rows)])
    axes.get_yticklabels()[0].set_fontweight("bold")
    axes.axhline(0.5, color=canvas.INK, linewidth=1.5)
    axes.set_xlim(-0.5, len(builds) - 0.5)
    _name_columns(axes, builds, int(12 * (width - _LABELS_WIDTH) / len(builds)))
    axes.tick_params(length=0)
    axes.tick_params(axis="y", labelsize=min(size, 10))
    axes.set_frame_on(False)
    canvas.say_if_cut(axes, len(rows), total)
    caption = (
        f"Below 1 and blue is faster, and orange is slower. A ratio is uncoloured if it is within "
        f"{THRESHOLD:.0%} of 1, or if its 95% interval includes 1."
    )
    return Chart(title, caption, figure)
