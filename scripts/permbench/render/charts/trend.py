"""The chart of `permbench history`: how each benchmark's time changes from commit to commit."""

import math

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from permbench.analysis.history import Track
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart
from permbench.render.charts.samples import MOST_ROWS
from permbench.text import time_text

_MOST_TICKS = 9


def mark_step(axes: Axes, row: int, position: int, ratio: float) -> None:
    colour = canvas.PALETTE[5] if ratio > 1 else canvas.PALETTE[2]
    axes.plot([position] * 2, [row - 0.45, row + 0.45], color=colour, linewidth=1.6)
    height, text = row + (0.3 if ratio > 1 else -0.3), f" {ratio - 1:+.0%}"
    axes.text(position, height, text, color=colour, size=8.5, weight="bold", va="center")


def label_axes(axes: Axes, names: list[str], commits: list[str], place: str) -> None:
    canvas.name_rows(axes, names)
    ticks = range(0, len(commits), math.ceil(len(commits) / _MOST_TICKS))
    axes.set_xticks(ticks, [canvas.wrapped(commits[tick], 12, 2) for tick in ticks])
    axes.tick_params(labelsize=8)
    axes.grid(axis="y")
    axes.set_xlabel(place)


def chart(track: Track) -> Chart:
    """Draws each benchmark in a horizontal band of its own, relative to its own median. All bands
    have the same scale, so a step of 5% looks the same in a fast benchmark as in a slow one."""
    trends = track.trends[:MOST_ROWS]
    figure = canvas.new_figure(1.4 + 0.5 * len(trends), 7)
    canvas.reserve(figure, 0.3, 0)
    axes = figure.subplots()

    def offsets(times: list[float]) -> NDArray[np.float64]:
        """Returns the logarithm of each time over the median. A missing time is NaN."""
        logs = np.log(times)
        return np.asarray(logs - (0 if np.isnan(logs).all() else np.nanmedian(logs)))

    lines = [
        ([point.seconds for point in trend.points], [point.cycles for point in trend.points])
        for trend in trends
    ]
    has_cycles = not all(np.isnan(cycles).all() for _, cycles in lines)
    spread = np.abs(np.concatenate([offsets(line) for pair in lines for line in pair]))
    # How far a band reaches to each side, as a logarithm. The rarest outliers do not widen it.
    reach = min(max(float(np.nanquantile(spread, 0.995)) * 1.5, 0.1), np.log(4))
    for row, (trend, (seconds, cycles)) in enumerate(zip(trends, lines, strict=True)):
        for label, values, colour in (
            ("seconds", seconds, canvas.GREY if has_cycles else canvas.PALETTE[0]),
            ("cycles", cycles, canvas.PALETTE[0]),
        ):
            heights = row - 0.46 * np.clip(offsets(values) / reach, -1, 1)
            axes.plot(
                [point.position for point in trend.points],
                heights,
                ".-",
                color=colour,
                linewidth=1,
                markersize=3,
                label=None if row or not has_cycles else label,
            )
        for step in trend.steps:
            mark_step(axes, row, step.index, step.ratio)
    names = [
        f"{canvas.wrapped(trend.name, 34, 1)}\n"
        + f"latest {time_text(trend.points[-1].seconds)}, {trend.method}".removesuffix(", ")
        for trend in trends
    ]
    place = "file" if track.order else "commit"
    label_axes(axes, names, track.commits, place)
    if has_cycles:
        canvas.legend_on_top(figure, axes, 3)
    caption = (
        f"Up is slower. A band spans ±{np.expm1(reach):.0%} of each line's median. Bars mark steps."
    )
    canvas.say_if_cut(axes, len(trends), len(track.trends))
    return Chart(f"Each benchmark's time, {place} by {place}", caption, figure)
