"""A chart of time against size, for files that time the same code at several sizes. Benchmarks
whose names differ only in the size form a family, which is drawn as one curve."""

import itertools
import math

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullLocator

from permbench.analysis import scans
from permbench.analysis.scans import SizeCurve
from permbench.render.charts import canvas, samples
from permbench.render.charts.canvas import Chart
from permbench.results.common import Result
from permbench.text import time_unit

MOST_CURVES = 14
_WIDEST_LINEAR_SPAN = 20  # values that differ by a larger factor get a logarithmic axis
_MOST_TICKS = 8
_LINES = ("-", "--", ":", "-.")


def drawn_curves(results: list[Result]) -> list[tuple[int, SizeCurve]]:
    """Chooses the curves to draw, each with the index of its result. All have the same parameter as
    the first, and the curves of one family stand together."""
    curves = [
        (i, curve) for i, result in enumerate(results) for curve in scans.curves(result.series)
    ]
    curves = [(i, curve) for i, curve in curves if curve.parameter == curves[0][1].parameter]
    families = dict.fromkeys(curve.family for _, curve in curves)
    places = {family: place for place, family in enumerate(families)}
    return sorted(curves, key=lambda pair: places[pair[1].family])[:MOST_CURVES]


def _size_axis(axes: Axes, sizes: list[float]) -> bool:
    """Sets up the x axis, with ticks at the sizes that were measured, which must be sorted. Returns
    whether the axis is logarithmic."""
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
    """Returns the words that all the names start with, so that the legend can leave them out. It is
    empty unless the names are so long that shortening them could hide what differs."""
    by_place = zip(*(family.split(" ") for family in families), strict=False)
    matching = itertools.takewhile(lambda words: len(set(words)) == 1, by_place)
    shared = " ".join(words[0] for words in matching)
    return shared if len(families) > 1 and max(map(len, families)) > 50 else ""


def chart(results: list[Result], shown: list[tuple[int, SizeCurve]]) -> Chart:
    """Draws the curves that `drawn_curves` chose for these results."""
    families = list(dict.fromkeys(curve.family for _, curve in shown))
    start = _common_start(families)
    labels = [
        (f"{results[source].label}: " if len(results) > 1 else "")
        + (f"…{curve.family.removeprefix(start)}" if start else curve.family)
        for source, curve in shown
    ]
    times = [time for _, curve in shown for _, time in curve.points]
    logarithmic = max(times) > _WIDEST_LINEAR_SPAN * min(times)
    unit, unit_s = time_unit(min(times) if logarithmic else max(times))
    top = canvas.legend_height(labels)
    figure = canvas.new_figure(3.6 + top, 6)
    canvas.reserve(figure, top, 0)
    axes, caption = figure.subplots(), ""
    for (source, curve), label in zip(shown, labels, strict=True):
        index = families.index(curve.family)
        colour, hatch = canvas.colour_and_hatch(index)
        axes.plot(
            [x for x, _ in curve.points],
            [time / unit_s for _, time in curve.points],
            color=colour,
            marker=canvas.marker(index),
            markersize=4,
            linestyle=_LINES[(source + 2 * bool(hatch)) % len(_LINES)],
            label=f" {canvas.wrapped(label, 52)}",
        )
        by_name = {series.name: series for series in results[source].series}
        for (x, _), name in zip(curve.points, curve.names, strict=True):
            if (time := samples.median_of(by_name[name])) and time.level:
                axes.vlines(x, time.low / unit_s, time.high / unit_s, color=colour, linewidth=1)
                caption = samples.INTERVALS
    if logarithmic:
        canvas.log_scale(axes, "y", min(times) / unit_s / 1.5, max(times) / unit_s * 1.5)
    else:
        axes.set_ylim(bottom=0)
    log_sizes = _size_axis(axes, sorted({x for _, curve in shown for x, _ in curve.points}))
    axes.set_xlabel(canvas.wrapped(shown[0][1].parameter, 50, 1) + " (log scale)" * log_sizes)
    axes.set_ylabel(f"time in {unit}" + " (log scale)" * logarithmic)
    axes.grid()
    if start:
        axes.set_title(canvas.wrapped(f"{start} …", 64, 2), size=9, weight="normal", loc="left")
    canvas.legend_on_top(figure, axes)
    total = sum(len(result.series) for result in results)
    canvas.say_if_cut(axes, sum(len(curve.names) for _, curve in shown), total)
    return Chart(
        f"The median time against {shown[0][1].parameter}",
        f"Less is faster. {caption}".strip(),
        figure,
    )
