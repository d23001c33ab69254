"""Charts of plain series: the times themselves, and how the samples scatter."""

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
_WIDEST_LINEAR_SPAN = 100


def row_figure(names: list[str], extra_height: float = 0) -> tuple[Figure, Axes]:
    labels = [canvas.wrapped(name, 30, 2) for name in names]
    lines = max(label.count("\n") + 1 for label in labels)
    figure = canvas.new_figure(0.8 + extra_height + (0.08 + 0.135 * lines) * len(names))
    axes = figure.subplots()
    canvas.name_rows(axes, labels)
    axes.tick_params(axis="y", labelsize=8.5)
    axes.grid(axis="x")
    return figure, axes


def _dots(samples: list[float]) -> list[float]:
    return samples[:: -(-len(samples) // _MOST_DOTS)]


def scatter(label: str, all_series: list[Series]) -> Chart | None:
    usable = [each for each in all_series if len(each.samples_s) > 1 and min(each.samples_s) > 0]
    if not usable:
        return None
    figure, axes = row_figure([each.name for each in usable[:MOST_ROWS]])
    offsets, rows = [], []
    for row, each in enumerate(usable[:MOST_ROWS]):
        middle = statistics.median(each.samples_s)
        dots = _dots(each.samples_s)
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
        names = {each.name for each in result.series}
        for group in groups:
            if any(each.name in names for member in group for each in member.series):
                group.append(result)
                break
        else:
            groups.append([result])
    return groups


def times(results: list[Result], drawn_elsewhere: Collection[str] = ()) -> Chart | None:
    """The medians as labelled bars from zero. If they lie far apart, as dots on a logarithmic
    axis, which has no zero."""
    typical = [
        {
            each.name: time
            for each in result.series
            if each.name not in drawn_elsewhere and (time := typical_s(each))
        }
        for result in results
    ]
    all_names = list(dict.fromkeys(name for each in typical for name in each))
    names = all_names[:MOST_ROWS]
    if not names:
        return None
    shown = [each[name] for each in typical for name in names if name in each]
    logarithmic = max(shown) > _WIDEST_LINEAR_SPAN * min(shown)
    unit, size = time_unit(min(shown) if logarithmic else max(shown))
    top = canvas.legend_height([result.label for result in results])
    figure, axes = row_figure(names, top + 0.16 * len(names) * (len(results) - 1))
    canvas.reserve(figure, top, 0)
    thickness = 0.8 / len(results)
    for index, (result, found) in enumerate(zip(results, typical, strict=True)):
        rows = [row for row, name in enumerate(names) if name in found]
        colour, hatch = canvas.colour_and_hatch(index)
        heights = [row - 0.4 + thickness * (index + 0.5) for row in rows]
        values = [found[names[row]] / size for row in rows]
        label = f" {canvas.wrapped(result.label, 52)}"
        if logarithmic:
            axes.plot(values, heights, "osD^"[index % 4], color=colour, markersize=5, label=label)
        else:
            axes.barh(heights, values, thickness * 0.92, color=colour, hatch=hatch, label=label)
        for at in zip(values, heights, strict=True):
            text = time_text(at[0] * size)
            axes.annotate(text, at, (6, 0), textcoords="offset points", va="center", size=8)
    least, most = min(shown) / size, max(shown) / size
    if logarithmic:
        canvas.log_scale(axes, "x", least / 3, most * (most / least) ** 0.3)
        axes.grid(axis="y")
    else:
        axes.set_xlim(0, most * 1.3)
    axes.set_xlabel(f"time in {unit}" + " (log scale)" * logarithmic)
    canvas.legend_on_top(figure, axes)
    canvas.say_if_cut(axes, len(names), len({s.name for each in results for s in each.series}))
    return Chart("The median time of each benchmark", "Less is faster.", figure)
