"""Charts for the benchmarks of any tool: their median times, and how their samples scatter."""

import math
import statistics
from collections.abc import Collection

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from permbench.analysis.series import typical_s
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart
from permbench.results.model import Result, Series
from permbench.text import time_text, time_unit

MOST_ROWS = 60
_MOST_DOTS = 200
_WIDEST_LINEAR_SPAN = 100  # times that differ by a larger factor get a logarithmic axis


def row_figure(
    names: list[str], extra_height: float = 0, width: float = canvas.NARROW
) -> tuple[Figure, Axes]:
    """Returns an empty chart with a labelled row for each name. `extra_height` is in inches."""
    labels = [canvas.wrapped(name, int(6 * width), 2) for name in names]
    lines = max(label.count("\n") + 1 for label in labels)
    figure = canvas.new_figure(0.8 + extra_height + (0.08 + 0.135 * lines) * len(names), width)
    axes = figure.subplots()
    canvas.name_rows(axes, labels)
    axes.tick_params(axis="y", labelsize=8.5)
    axes.grid(axis="x")
    return figure, axes


def _thinned(samples: list[float]) -> list[float]:
    """Returns at most _MOST_DOTS of the samples, taken at even steps."""
    return samples[:: math.ceil(len(samples) / _MOST_DOTS)]


def scatter(label: str, all_series: list[Series]) -> Chart | None:
    """Draws each sample as a dot, at its distance from its benchmark's median. `label` says whose
    samples they are. Returns None if no benchmark has several samples, all above zero."""
    usable = [
        series for series in all_series if len(series.samples_s) > 1 and min(series.samples_s) > 0
    ]
    if not usable:
        return None
    figure, axes = row_figure([series.name for series in usable[:MOST_ROWS]])
    offsets, rows = [], []
    for row, series in enumerate(usable[:MOST_ROWS]):
        middle = statistics.median(series.samples_s)
        dots = _thinned(series.samples_s)
        offsets += [100 * (sample / middle - 1) for sample in dots]
        rows += [row] * len(dots)
    axes.plot(
        offsets, rows, "o", color=canvas.PALETTE[0], alpha=0.5, markersize=4.5, markeredgewidth=0
    )
    axes.grid(axis="y")
    axes.axvline(0, color=canvas.INK, linewidth=0.8)
    axes.set_xlabel("% from the median")
    canvas.say_if_cut(axes, min(len(usable), MOST_ROWS), len(all_series))
    return Chart(
        "How the samples of each benchmark scatter", f"One dot is one sample of {label}.", figure
    )


def related(results: list[Result]) -> list[list[Result]]:
    """Groups the results that share a benchmark. Unrelated files do not belong on one axis."""
    groups: list[list[Result]] = []
    for result in results:
        names = {series.name for series in result.series}
        for group in groups:
            if any(series.name in names for member in group for series in member.series):
                group.append(result)
                break
        else:
            groups.append([result])
    return groups


def times(results: list[Result], drawn_elsewhere: Collection[str] = ()) -> Chart | None:
    """Draws each benchmark's median time as a labelled bar from zero. Times that lie far apart need
    a logarithmic axis, which has no zero, so they are drawn as dots. The benchmarks named in
    `drawn_elsewhere` are left out."""
    medians_by_result = [
        {
            series.name: time
            for series in result.series
            if series.name not in drawn_elsewhere and (time := typical_s(series))
        }
        for result in results
    ]
    all_names = list(dict.fromkeys(name for medians in medians_by_result for name in medians))
    names = all_names[:MOST_ROWS]
    if not names:
        return None
    shown = [medians[name] for medians in medians_by_result for name in names if name in medians]
    logarithmic = max(shown) > _WIDEST_LINEAR_SPAN * min(shown)
    unit, unit_s = time_unit(min(shown) if logarithmic else max(shown))
    top = canvas.legend_height([result.label for result in results])
    figure, axes = row_figure(names, top + 0.16 * len(names) * (len(results) - 1))
    canvas.reserve(figure, top, 0)
    thickness = 0.8 / len(results)
    for index, (result, medians) in enumerate(zip(results, medians_by_result, strict=True)):
        rows = [row for row, name in enumerate(names) if name in medians]
        colour, hatch = canvas.colour_and_hatch(index)
        heights = [row - 0.4 + thickness * (index + 0.5) for row in rows]
        values = [medians[names[row]] / unit_s for row in rows]
        label = f" {canvas.wrapped(result.label, 52)}"
        if logarithmic:
            axes.plot(
                values, heights, canvas.marker(index), color=colour, markersize=5, label=label
            )
        else:
            axes.barh(heights, values, thickness * 0.92, color=colour, hatch=hatch, label=label)
        for x, y in zip(values, heights, strict=True):
            text = time_text(x * unit_s)
            axes.annotate(text, (x, y), (6, 0), textcoords="offset points", va="center", size=8)
    least, most = min(shown) / unit_s, max(shown) / unit_s
    if logarithmic:
        canvas.log_scale(axes, "x", least / 3, most * (most / least) ** 0.3)
        axes.grid(axis="y")
    else:
        axes.set_xlim(0, most * 1.3)
    axes.set_xlabel(f"time in {unit}" + " (log scale)" * logarithmic)
    canvas.legend_on_top(figure, axes)
    total = len({series.name for result in results for series in result.series})
    canvas.say_if_cut(axes, len(names), total)
    return Chart("The median time of each benchmark", "Less is faster.", figure)
