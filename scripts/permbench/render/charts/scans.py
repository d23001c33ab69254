"""Times against a size, one curve for each family of benchmarks."""

import itertools
import math

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullLocator

from permbench.analysis import scans
from permbench.analysis.scans import Curve
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart
from permbench.results.model import Result
from permbench.text import time_unit

MOST_CURVES = 14
_WIDEST_LINEAR_SPAN = 20
_MOST_TICKS = 8
_MARKERS, _LINES = "os^Dv", ("-", "--", ":", "-.")


def drawn_curves(results: list[Result]) -> list[tuple[int, Curve]]:
    """With the index of each one's result. A family's curves stand together."""
    found = [
        (at, each) for at, result in enumerate(results) for each in scans.curves(result.series)
    ]
    found = [(at, each) for at, each in found if each.parameter == found[0][1].parameter]
    families = {family: at for at, family in enumerate(dict.fromkeys(c.family for _, c in found))}
    return sorted(found, key=lambda each: families[each[1].family])[:MOST_CURVES]


def _size_axis(axes: Axes, sizes: list[float]) -> bool:
    """Ticks at the sizes that were measured. Returns whether the axis is logarithmic."""
    least = min(size for size in [*sizes, math.inf] if size > 0)
    logarithmic = sizes[0] >= 0 and sizes[-1] > _WIDEST_LINEAR_SPAN * least
    if logarithmic:
        if sizes[0] == 0:
            axes.set_xscale("symlog", linthresh=least, linscale=0.5)
            axes.set_xlim(-least / 2, sizes[-1] * 1.5)
        else:
            axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xticks(sizes[:: math.ceil(len(sizes) / _MOST_TICKS)])
    axes.xaxis.set_major_formatter(FuncFormatter(lambda size, _: f"{size:.12g}"))
    return logarithmic


def _common_start(families: list[str]) -> str:
    """Whole words that all share, if there are enough of them to hide what differs."""
    by_place = zip(*(each.split(" ") for each in families), strict=False)
    alike = itertools.takewhile(lambda words: len(set(words)) == 1, by_place)
    shared = " ".join(words[0] for words in alike)
    return shared if len(families) > 1 and max(map(len, families)) > 50 else ""


def chart(results: list[Result], shown: list[tuple[int, Curve]]) -> Chart:
    families = list(dict.fromkeys(each.family for _, each in shown))
    start = _common_start(families)
    labels = [
        (f"{results[at].label}: " if len(results) > 1 else "")
        + (f"…{each.family.removeprefix(start)}" if start else each.family)
        for at, each in shown
    ]
    times = [time for _, each in shown for _, time in each.points]
    logarithmic = max(times) > _WIDEST_LINEAR_SPAN * min(times)
    unit, size = time_unit(min(times) if logarithmic else max(times))
    top = canvas.legend_height(labels)
    figure = canvas.new_figure(3.6 + top, 6)
    canvas.reserve(figure, top, 0)
    axes = figure.subplots()
    for (at, each), label in zip(shown, labels, strict=True):
        index = families.index(each.family)
        colour, hatch = canvas.colour_and_hatch(index)
        axes.plot(
            [x for x, _ in each.points],
            [time / size for _, time in each.points],
            color=colour,
            marker=_MARKERS[index % len(_MARKERS)],
            markersize=4,
            linestyle=_LINES[(at + 2 * bool(hatch)) % len(_LINES)],
            label=f" {canvas.wrapped(label, 52)}",
        )
    if logarithmic:
        canvas.log_scale(axes, "y", min(times) / size / 1.5, max(times) / size * 1.5)
    else:
        axes.set_ylim(bottom=0)
    log_sizes = _size_axis(axes, sorted({x for _, each in shown for x, _ in each.points}))
    axes.set_xlabel(canvas.wrapped(shown[0][1].parameter, 50, 1) + " (log scale)" * log_sizes)
    axes.set_ylabel(f"time in {unit}" + " (log scale)" * logarithmic)
    axes.grid()
    if start:
        axes.set_title(canvas.wrapped(f"{start} …", 64, 2), size=9, weight="normal", loc="left")
    canvas.legend_on_top(figure, axes)
    total = sum(len(result.series) for result in results)
    canvas.say_if_cut(axes, sum(len(each.names) for _, each in shown), total)
    return Chart(f"The median time against {shown[0][1].parameter}", "Less is faster.", figure)
