"""The chart of a gate: each benchmark's new time over its old, with the interval."""

import math

from matplotlib.ticker import MaxNLocator

from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart
from permbench.render.charts.samples import MOST_ROWS, row_figure
from permbench.results.model import FASTER, SAME, SLOWER, UNDECIDED, Gate

_LOOKS = {
    SLOWER: (canvas.PALETTE[5], ">"),
    FASTER: (canvas.PALETTE[0], "<"),
    SAME: (canvas.INK, "o"),
    UNDECIDED: ("#8C8C8C", "s"),
}


def chart(gate: Gate) -> Chart | None:
    """Draws the slowest at the top. If there are too many, the changes are kept first, and then
    those furthest from 1."""
    timed = [(row, row.ratio) for row in gate.benchmarks if row.ratio and row.verdict in _LOOKS]
    if not timed:
        return None
    timed.sort(key=lambda one: (one[0].verdict not in (SLOWER, FASTER), -abs(math.log(one[1]))))
    shown = sorted(timed[:MOST_ROWS], key=lambda one: -one[1])
    top = canvas.legend_height([""])
    figure, axes = row_figure([row.name for row, _ in shown], top, 1.4 * canvas.NARROW)
    canvas.reserve(figure, top, 0)
    for verdict, (colour, marker) in _LOOKS.items():
        dots = {y: (row, ratio) for y, (row, ratio) in enumerate(shown) if row.verdict == verdict}
        lows = [row.low or ratio for row, ratio in dots.values()]
        highs = [row.high or ratio for row, ratio in dots.values()]
        if dots:
            axes.hlines(list(dots), lows, highs, color=colour, linewidth=1.2)
            ratios = [ratio for _, ratio in dots.values()]
            axes.plot(ratios, list(dots), marker, color=colour, ms=4.5, label=verdict)
    limits = [1 + row.threshold for row, _ in shown]
    widths, lefts = [limit - 1 / limit for limit in limits], [1 / limit for limit in limits]
    axes.barh(range(len(shown)), widths, 1, lefts, color="#ECECEC", zorder=0)
    least, most = min(shown[-1][1], 1) / 1.1, max(shown[0][1], 1) * 1.1
    canvas.log_scale(axes, "x", least**1.15, most**1.15)
    if most / least < 9:
        axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 2.5, 5, 10]))
    axes.axvline(1, color=canvas.INK, linewidth=0.8)
    axes.set_xlabel("new time ÷ old time")
    canvas.legend_on_top(figure, axes, len(_LOOKS))
    canvas.say_if_cut(axes, len(shown), len(timed))
    caption = (
        "Right of 1 is slower, and the band is the threshold. Lines are 95% intervals, or wider "
        "for a change."
    )
    return Chart(gate.title, caption, figure)
