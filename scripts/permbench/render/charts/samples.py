"""Charts for the benchmarks of any tool: their median times, and how their samples scatter."""

import math
import statistics

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from permbench.analysis.series import typical_s
from permbench.analysis.statistics import Estimate, median
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart
from permbench.results.common import Result, Series
from permbench.text import time_text, time_unit

MOST_ROWS = 60
INTERVALS = "Lines are 95% intervals, or the range of fewer than six samples."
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


def median_of(series: Series) -> Estimate | None:
    """Returns the median with its interval, which needs several samples."""
    if len(series.samples_s) > 1:
        return median(series.samples_s) if typical_s(series) else None
    return Estimate.point(time) if (time := typical_s(series)) else None


def times(
    groups: list[tuple[str, dict[str, Estimate]]], total: int, title: str, caption: str
) -> Chart | None:
    """Draws each benchmark's time as a labelled bar from zero, with its interval. Times that lie
    far apart need a logarithmic axis, which has no zero, so they are drawn as dots. Each group has
    a label and its times by name. `total` is the number of benchmarks, drawn or not."""
    names = list(dict.fromkeys(name for _, by_name in groups for name in by_name))[:MOST_ROWS]
    if not names:
        return None
    shown = [by_name[name].value for _, by_name in groups for name in names if name in by_name]
    logarithmic = max(shown) > _WIDEST_LINEAR_SPAN * min(shown)
    unit, unit_s = time_unit(min(shown) if logarithmic else max(shown))
    least, most = min(shown) / unit_s, max(shown) / unit_s
    top = canvas.legend_height([label for label, _ in groups])
    figure, axes = row_figure(names, top + 0.16 * len(names) * (len(groups) - 1))
    canvas.reserve(figure, top, 0)
    thickness, farthest = 0.8 / len(groups), most
    for index, (label, by_name) in enumerate(groups):
        drawn = {
            row - 0.4 + thickness * (index + 0.5): by_name[name].times(1 / unit_s)
            for row, name in enumerate(names)
            if name in by_name
        }
        colour, hatch = canvas.colour_and_hatch(index)
        values, legend = [time.value for time in drawn.values()], f" {canvas.wrapped(label, 52)}"
        if logarithmic:
            axes.plot(values, list(drawn), canvas.marker(index), color=colour, ms=5, label=legend)
        else:
            axes.barh(
                list(drawn), values, thickness * 0.92, color=colour, hatch=hatch, label=legend
            )
        for y, time in drawn.items():
            end = min(time.high, 1.5 * most)  # a far wider interval must not squeeze the bars
            if time.level:
                spread = [[time.value - time.low], [end - time.value]]
                axes.errorbar(time.value, y, xerr=spread, color=canvas.INK, linewidth=1, capsize=2)
            text, farthest = time_text(time.value * unit_s), max(farthest, end)
            axes.annotate(text, (end, y), (6, 0), textcoords="offset points", va="center", size=8)
    if logarithmic:
        canvas.log_scale(axes, "x", least / 3, farthest * (most / least) ** 0.3)
        axes.grid(axis="y")
    else:
        axes.set_xlim(0, farthest * 1.3)
    axes.set_xlabel(f"time in {unit}" + " (log scale)" * logarithmic)
    canvas.legend_on_top(figure, axes)
    canvas.say_if_cut(axes, len(names), total)
    return Chart(title, f"Less is faster. {caption}".strip(), figure)
