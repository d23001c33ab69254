"""The trend of each benchmark over commits."""

import numpy as np
from numpy.typing import NDArray

from permbench.analysis.history import Track
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart
from permbench.render.charts.samples import MOST_ROWS
from permbench.text import time_text

_MOST_TICKS = 6


def chart(track: Track) -> Chart:
    """One band a benchmark, all on one scale, so that a small step shows beside a large time."""
    trends = track.trends[:MOST_ROWS]
    figure = canvas.new_figure(1.4 + 0.5 * len(trends), 7)
    canvas.reserve(figure, 0.3, 0)
    axes = figure.subplots()

    def offsets(times: list[float]) -> NDArray[np.float64]:
        logs = np.log(times)
        return np.asarray(logs - (0 if np.isnan(logs).all() else np.nanmedian(logs)))

    spread = np.abs(np.concatenate([offsets(each.judged) for each in trends]))
    reach = min(max(float(np.quantile(spread, 0.995)) * 1.5, 0.1), np.log(4))
    for row, trend in enumerate(trends):
        for label, times, style, colour, width in (
            ("typical", trend.times_s, "-", canvas.GREY, 0.7),
            ("undisturbed", trend.undisturbed_s, ".", canvas.PALETTE[1], 0),
            (
                "against yardsticks" if track.has_yardsticks else "judged",
                trend.judged,
                "-",
                canvas.PALETTE[0],
                1.2,
            ),
        ):
            heights = row - 0.46 * np.clip(offsets(times) / reach, -1, 1)
            line = style if len(heights) > 1 else "."
            axes.plot(
                trend.positions,
                heights,
                line,
                color=colour,
                linewidth=width,
                markersize=4,
                label=None if row else label,
            )
        for step in trend.steps:
            at = trend.positions[step.index]
            colour = canvas.PALETTE[5] if step.ratio > 1 else canvas.PALETTE[2]
            axes.plot([at, at], [row - 0.45, row + 0.45], color=colour, linewidth=1.6)
            axes.text(
                at,
                row + (0.3 if step.ratio > 1 else -0.3),
                f" {step.ratio - 1:+.0%}",
                color=colour,
                size=8.5,
                weight="bold",
                va="center",
            )
    canvas.name_rows(
        axes,
        [
            f"{canvas.wrapped(each.name, 34, 1)}\n"
            f"latest {time_text(each.times_s[-1])}, {each.method}"
            for each in trends
        ],
    )
    ticks = sorted(set(np.linspace(0, len(track.commits) - 1, _MOST_TICKS).astype(int)))
    axes.set_xticks(ticks, [canvas.wrapped(track.commits[tick], 12, 2) for tick in ticks])
    axes.tick_params(labelsize=8)
    axes.grid(axis="y")
    axes.set_xlabel("commit")
    canvas.legend_on_top(figure, axes, 3)
    caption = (
        f"Up is slower. A band spans ±{np.expm1(reach):.0%} of each line's median. Bars mark steps."
    )
    canvas.say_if_cut(axes, len(trends), len(track.trends))
    return Chart(track.label, caption, figure)
