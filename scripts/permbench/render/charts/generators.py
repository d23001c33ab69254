"""Charts that compare generators: by speed, against n, and by exchanges."""

from collections.abc import Callable
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from permbench.analysis import field
from permbench.analysis.field import Entrant
from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView, Setting, nanoseconds
from permbench.render import notes
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Bars, Chart
from permbench.results.cases import CandidateCase, Kernel, Listing, Textbook, Unrolled
from permbench.results.model import Run
from permbench.text import time_unit

_NANOSECONDS = "ns per permutation (less is faster)"
_INTERVALS = "Lines are 95% intervals."
_MOST_BARS_IN_ROW = 2
_LINES = {"recursive": "o-", "iterative": "s--", "unrolled": "^-.", "block": "D:", "columns": "v:"}


def _time(view: BuildView, generator: str, setting: Setting) -> Estimate | None:
    found = view.find(generator, setting)
    return nanoseconds(view.time(found), found.case) if found else None


def _bar_figure(rows: list[str], groups: list[Bars], unit: str, columns: int = 1) -> Figure:
    top = canvas.legend_height([group.label for group in groups], columns)
    figure = canvas.new_figure(0.65 + top + 0.2 * len(rows) * (canvas.places_in_row(groups) + 0.5))
    canvas.reserve(figure, top, 0)
    axes = figure.subplots()
    canvas.grouped_bars(axes, [canvas.wrapped(row, 22, 1) for row in rows], groups)
    axes.set_xlabel(unit)
    canvas.legend_on_top(figure, axes, columns)
    return figure


def _by_build(
    entrants: list[Entrant], length: Callable[[Entrant], Estimate | None], unit: str
) -> Figure:
    """In the order given. A candidate's name is bold. With many builds, a bar for each would make
    the chart too tall for a slide, so a generator is shown in its fastest build alone."""
    names = list(dict.fromkeys(each.name for each in entrants))
    lengths = {(each.view, each.name): length(each) for each in entrants}
    views = sorted({each.view for each in entrants}, key=lambda view: (view.index, view.label))
    if len(views) > _MOST_BARS_IN_ROW:
        fastest = {e.name: e.view for e in sorted(entrants, key=lambda e: -e.seconds.value)}
        lengths = {(view, name): lengths[view, name] for name, view in fastest.items()}
        unit += "\nEach has the bar of its fastest build."
    groups = [
        Bars(
            view.label, [lengths.get((view, name)) for name in names], *canvas.colour_and_hatch(at)
        )
        for at, view in enumerate(views)
    ]
    groups = [group for group in groups if any(group.estimates)]
    mark = notes.estimate_mark(field.shown(entrants))
    figure = _bar_figure(names, groups, f"{unit}\n{mark.strip()}".strip())
    for each in entrants:
        if isinstance(each.case, CandidateCase):
            figure.axes[0].get_yticklabels()[names.index(each.name)].set_fontweight("bold")
    return figure


def times(title: str, entrants: list[Entrant], setting: Setting) -> Chart:
    figure = _by_build(entrants, lambda each: each.nanoseconds, _NANOSECONDS)
    return Chart(f"{title}: {setting.label}", _INTERVALS, figure)


def whole_times(entrants: list[Entrant], setting: Setting) -> Chart:
    unit, size = time_unit(entrants[-1].seconds.value)
    label = f"{unit} for a whole run (less is faster)"
    figure = _by_build(entrants, lambda each: each.seconds.times(1 / size), label)
    return Chart(f"The time to find the answer: {setting.label}", _INTERVALS, figure)


def speeds(entrants: list[Entrant], setting: Setting) -> Chart:
    """Against one baseline for all builds, so that equal bars are equal times."""
    base = field.baseline(entrants)
    if base is None:
        return times("The time of each generator", entrants, setting)
    built = f"\nof {canvas.wrapped(base.view.label, 30, 1)}" * (len({e.view for e in entrants}) > 1)
    figure = _by_build(entrants, base.over, f"speed ÷ std::next_permutation's{built}")
    return Chart(
        f"The speed of each generator: {setting.label}", f"Longer is faster. {_INTERVALS}", figure
    )


def exchanges(run: Run) -> Chart | None:
    counts = {each.generator: each.per_permutation for each in run.exchanges}
    orders = list(dict.fromkeys(name.rpartition("-")[0] for name in counts))
    if not orders:
        return None
    groups = []
    for form, colour in zip(("recursive", "iterative"), canvas.PALETTE, strict=False):
        values = [counts.get(f"{order}-{form}") for order in orders]
        groups.append(
            Bars(form, [None if x is None else Estimate.point(x) for x in values], colour)
        )
    figure = _bar_figure(orders, groups, "exchanges per permutation", 2)
    return Chart(
        "The exchanges that each generator makes",
        f"They are counted exactly, at n = {run.exchanges[0].n}.",
        figure,
    )


def _draw_sweep(axes: Axes, view: BuildView, setting: Setting, hues: dict[str, str]) -> list[float]:
    """Returns the heights drawn."""
    sizes = sorted({each.case.n for each in view.enumerations})
    palette = [colour for colour in canvas.PALETTE if colour != "#F0E442"]
    heights: list[float] = []
    for case in (each.case for each in view.at(setting)):
        times = {n: _time(view, case.generator, replace(setting, n=n)) for n in sizes}
        points = {n: time.value for n, time in times.items() if time and time.value}
        hue = list(dict.fromkeys(hues.values())).index(hues[case.generator])
        axes.plot(
            list(points),
            list(points.values()),
            _LINES.get(case.form, "x-"),
            color=palette[hue % len(palette)],
            markersize=4,
            linewidth=1.2,
            label=f" {canvas.wrapped(case.generator, 24, 1)}",
        )
        heights += points.values()
    axes.set_xticks(sizes)
    mark = notes.estimate_mark((view, each) for each in view.enumerations)
    axes.set_title(canvas.wrapped(view.label + mark, 52, 2), loc="left", size=10)
    axes.set_ylabel("ns per permutation")
    axes.grid()
    return heights


def scaling(views: list[BuildView], setting: Setting) -> Chart | None:
    """One panel for each build, on one scale."""
    sweeps = [view for view in views if view.at(setting)]
    # The colour is the order and the line is the form; whatever has neither gets its own colour.
    hues = {
        case.generator: case.order
        if isinstance(case, Textbook | Unrolled | Kernel | Listing)
        else case.generator
        for case in (each.case for view in sweeps for each in view.at(setting))
    }
    if not sweeps:
        return None
    top = canvas.legend_height(list(hues), 2)
    figure = canvas.new_figure(1 + 2.8 * len(sweeps) + top)
    canvas.reserve(figure, top, 0)
    panels = figure.subplots(len(sweeps), squeeze=False)[:, 0]
    heights = [
        y for at in zip(panels, sweeps, strict=True) for y in _draw_sweep(*at, setting, hues)
    ]
    if not heights:
        return None
    for axes in panels:
        canvas.log_scale(axes, "y", min(heights) / 1.3, max(heights) * 1.3)
    panels[-1].set_xlabel("n, the number of elements")
    canvas.legend_on_top(figure, panels[0], 2)
    caption = "At small n, tuned generators pay mostly for their tables."
    return Chart(f"The time for a permutation against n: {setting.work}", caption, figure)
