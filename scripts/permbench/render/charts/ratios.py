"""A chart of ratios to a base machine, as dots with intervals on either side of 1."""

from dataclasses import dataclass

from matplotlib.ticker import MaxNLocator

from permbench.analysis.statistics import Estimate
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart
from permbench.render.charts.samples import MOST_ROWS, row_figure

# The axis reaches at least this factor to each side of 1. A narrower one would make noise look
# like a difference.
_LEAST_REACH = 1.1


@dataclass(frozen=True)
class Dots:
    """The dots of one colour: a ratio for each benchmark's name, and their geometric mean."""

    label: str
    geomean: Estimate
    by_name: dict[str, Estimate]


def chart(title: str, unit: str, base: str, groups: list[Dots]) -> Chart:
    """Draws the geometric mean, and below it the benchmarks from the largest gain to the largest
    loss. If there are too many, those closest to 1 are left out. `base` names what the ratios are
    to."""
    values = {
        name: ratio.value for group in reversed(groups) for name, ratio in group.by_name.items()
    }
    furthest = sorted(values, key=lambda name: -max(values[name], 1 / values[name]))
    names = sorted(furthest[:MOST_ROWS], key=values.__getitem__)
    top = canvas.legend_height([group.label for group in groups])
    extra = top + 0.2 + 0.04 * len(names) * (len(groups) - 1)
    figure, axes = row_figure(["geometric mean", *names], extra)
    canvas.reserve(figure, top, 0)
    reach = _LEAST_REACH
    for index, group in enumerate(groups):
        shift = 0.7 * ((index + 0.5) / len(groups) - 0.5)
        rows = enumerate([group.geomean, *map(group.by_name.get, names)])
        drawn = {row + shift: ratio for row, ratio in rows if ratio}
        # The first colour is skipped, because it stands for the base in the other charts.
        colour, _ = canvas.colour_and_hatch(index + 1)
        marker, label = canvas.marker(index), canvas.wrapped(group.label, 52)
        middles = [ratio.value for ratio in drawn.values()]
        lows = [ratio.low for ratio in drawn.values()]
        highs = [ratio.high for ratio in drawn.values()]
        axes.hlines(list(drawn), lows, highs, color=colour, linewidth=1.2)
        axes.plot(middles, list(drawn), marker, color=colour, ms=4, label=f" {label}")
        reach = max(reach, max(middles), 1 / min(middles))
    canvas.log_scale(axes, "x", reach**-1.15, reach**1.15)
    if reach < 3:
        axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 2.5, 5, 10]))
    axes.axvline(1, color=canvas.INK, linewidth=0.8)
    axes.axhline(0.5, color=canvas.GREY, linewidth=0.8)
    axes.grid(axis="y")
    axes.get_yticklabels()[0].set_fontweight("bold")
    axes.set_xlabel(f"{unit} ÷ that of\n{canvas.wrapped(base, 32, 2)}")
    canvas.legend_on_top(figure, axes)
    canvas.say_if_cut(axes, len(names), len(values))
    return Chart(title, "Left of 1 is faster. Lines are 95% intervals.", figure)
