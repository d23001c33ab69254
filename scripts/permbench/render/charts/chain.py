"""The chart of a history from pairs: each benchmark's time, relative to the first commit."""

import math

import numpy as np

from permbench.analysis.chain import Chain
from permbench.render.charts import canvas, trend
from permbench.render.charts.canvas import Chart
from permbench.render.charts.samples import MOST_ROWS
from permbench.text import time_text

_HALF_BAND = 0.46


def chart(chain: Chain) -> Chart:
    """Draws each benchmark in a band of its own, with those that have steps at the top. All bands
    have the same scale."""
    curves = sorted(chain.curves, key=lambda curve: not curve.steps)[:MOST_ROWS]
    figure = canvas.new_figure(1.1 + 0.5 * len(curves), 7)
    axes = figure.subplots()
    logs = [abs(level.log) for curve in curves for level in curve.levels.values()]
    reach = min(max(1.3 * max(logs, default=0), 0.1), math.log(4))
    for row, curve in enumerate(curves):
        for join in curve.joins:
            middle, margin = np.array([curve.levels[position] for position in join]).T
            low, height, high = (
                row - _HALF_BAND * np.clip((middle + sign * margin) / reach, -1, 1)
                for sign in (-1, 0, 1)
            )
            axes.fill_between(join, low, high, color=canvas.PALETTE[0], alpha=0.2, linewidth=0)
            axes.plot(join, height, ".-", color=canvas.PALETTE[0], linewidth=1, markersize=3)
        for position, _, judged in curve.steps:
            trend.mark_step(axes, row, position, judged.ratio or 1)
    names = [
        f"{canvas.wrapped(one.name, 34, 1)}\nlatest {time_text(one.latest_s)}" for one in curves
    ]
    trend.label_axes(axes, names, [place.label for place in chain.places], "commit")
    canvas.say_if_cut(axes, len(curves), len(chain.curves))
    caption = (
        f"Up is slower. A band spans ±{math.expm1(reach):.0%} of the first commit's time. The "
        "shade is the 95% interval, and bars mark steps."
    )
    return Chart("Each benchmark's time, commit by commit", caption, figure)
