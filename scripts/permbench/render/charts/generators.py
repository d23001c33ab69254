"""Charts that compare generators: their speed, how it changes with n, and their exchanges."""

from collections.abc import Callable
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from permbench.analysis import field
from permbench.analysis.field import Standing
from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView, Contest, nanoseconds
from permbench.render import notes
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Bars, Chart
from permbench.results.cases import CandidateCase, Kernel, Listing, Textbook, Unrolled
from permbench.results.model import Run
from permbench.text import time_unit

_NANOSECONDS = "ns per permutation (less is faster)"
_INTERVALS = "Lines are 95% intervals."
_MOST_BARS_IN_ROW = 2
# The marker and the style of line for each form of generator.
_LINES = {"recursive": "o-", "iterative": "s--", "unrolled": "^-.", "block": "D:", "columns": "v:"}


def _nanoseconds(view: BuildView, generator: str, contest: Contest) -> Estimate | None:
    measurement = view.find(generator, contest)
    return nanoseconds(view.time(measurement), measurement.case) if measurement else None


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
    standings: list[Standing], length: Callable[[Standing], Estimate | None], unit: str
) -> Figure:
    """Draws a row for each generator, in the order given, with a bar for each build. `length` gives
    a bar's length. The name of a user's own generator is bold. With many builds the chart would be
    too tall for a slide, so each generator then gets only the bar of its fastest build."""
    names = list(dict.fromkeys(standing.name for standing in standings))
    lengths = {(standing.view, standing.name): length(standing) for standing in standings}
    views = sorted({view for view, _ in lengths}, key=lambda view: (view.index, view.label))
    if len(views) > _MOST_BARS_IN_ROW:
        slowest_first = sorted(standings, key=lambda standing: -standing.seconds.value)
        fastest = {standing.name: standing.view for standing in slowest_first}  # the last one stays
        lengths = {(view, name): lengths[view, name] for name, view in fastest.items()}
        unit += "\nEach has the bar of its fastest build."
    groups = []
    for index, view in enumerate(views):
        if any(bars := [lengths.get((view, name)) for name in names]):
            groups.append(Bars(view.label, bars, *canvas.colour_and_hatch(index)))
    mark = notes.estimate_mark(field.shown(standings))
    figure = _bar_figure(names, groups, f"{unit}\n{mark.strip()}".strip())
    for standing in standings:
        if isinstance(standing.case, CandidateCase):
            figure.axes[0].get_yticklabels()[names.index(standing.name)].set_fontweight("bold")
    return figure


def times(title: str, standings: list[Standing], contest: Contest) -> Chart:
    """Draws each generator's time for one permutation."""
    figure = _by_build(standings, lambda standing: standing.nanoseconds, _NANOSECONDS)
    return Chart(f"{title}: {contest.label}", _INTERVALS, figure)


def whole_times(standings: list[Standing], contest: Contest) -> Chart:
    """Draws each generator's time for a whole run. `standings` must be sorted fastest first."""
    unit, size = time_unit(standings[-1].seconds.value)
    label = f"{unit} for a whole run (less is faster)"
    figure = _by_build(standings, lambda standing: standing.seconds.times(1 / size), label)
    return Chart(f"The time to find the answer: {contest.label}", _INTERVALS, figure)


def _speed(standing: Standing) -> Estimate | None:
    return standing.nanoseconds.inverse() if standing.nanoseconds.value else None


def speeds(standings: list[Standing], contest: Contest) -> Chart:
    """Draws each generator's speed, relative to std::next_permutation if that was timed. All builds
    share one baseline, so that equal bars mean equal times."""
    if base := field.baseline(standings):
        label = "speed ÷ std::next_permutation's"
        if len({standing.view for standing in standings}) > 1:
            label += f"\nof {canvas.wrapped(base.view.label, 30, 1)}"
        figure = _by_build(standings, base.over, label)
    else:
        figure = _by_build(standings, _speed, "permutations per ns")
    return Chart(
        f"The speed of each generator: {contest.label}", f"Longer is faster. {_INTERVALS}", figure
    )


def exchanges(run: Run) -> Chart | None:
    counts = {count.generator: count.per_permutation for count in run.exchanges}
    orders = list(dict.fromkeys(name.rpartition("-")[0] for name in counts))
    if not orders:
        return None
    groups = []
    for form, colour in zip(("recursive", "iterative"), canvas.PALETTE, strict=False):
        values = [counts.get(f"{order}-{form}") for order in orders]
        bars = [None if value is None else Estimate.point(value) for value in values]
        groups.append(Bars(form, bars, colour))
    figure = _bar_figure(orders, groups, "exchanges per permutation", 2)
    return Chart(
        "The exchanges that each generator makes",
        f"They are counted exactly, at n = {run.exchanges[0].n}.",
        figure,
    )


def _draw_sweep(
    axes: Axes, view: BuildView, contest: Contest, colour_keys: dict[str, str]
) -> list[float]:
    """Draws one build's times against n, and returns the times drawn. Generators that have the same
    value in `colour_keys` get the same colour."""
    sizes = sorted({measurement.case.n for measurement in view.enumerations})
    # Yellow is too pale for a thin line.
    palette = [colour for colour in canvas.PALETTE if colour != "#F0E442"]
    heights: list[float] = []
    for case in (measurement.case for measurement in view.at(contest)):
        times = {n: _nanoseconds(view, case.generator, replace(contest, n=n)) for n in sizes}
        points = {n: time.value for n, time in times.items() if time and time.value}
        colour_index = list(dict.fromkeys(colour_keys.values())).index(colour_keys[case.generator])
        axes.plot(
            list(points),
            list(points.values()),
            _LINES.get(case.form, "x-"),
            color=palette[colour_index % len(palette)],
            markersize=4,
            linewidth=1.2,
            label=f" {canvas.wrapped(case.generator, 24, 1)}",
        )
        heights += points.values()
    axes.set_xticks(sizes)
    mark = notes.estimate_mark((view, measurement) for measurement in view.enumerations)
    axes.set_title(canvas.wrapped(view.label + mark, 52, 2), loc="left", size=10)
    axes.set_ylabel("ns per permutation")
    axes.grid()
    return heights


def scaling(views: list[BuildView], contest: Contest) -> Chart | None:
    """Draws the time for a permutation against n. `views` are builds that were timed at several n.
    Each gets a panel, and all panels have the same scale."""
    sweeps = [view for view in views if view.at(contest)]
    # Generators of one order share a colour, and the style of the line tells their forms apart.
    # Any other contender, such as a peer, gets a colour of its own.
    colour_keys = {
        case.generator: case.order
        if isinstance(case, Textbook | Unrolled | Kernel | Listing)
        else case.generator
        for case in (measurement.case for view in sweeps for measurement in view.at(contest))
    }
    if not sweeps:
        return None
    if len(set(colour_keys.values())) == 1:  # with one order, the colours are free for the forms
        colour_keys = {generator: generator for generator in colour_keys}
    top = canvas.legend_height(list(colour_keys), 2)
    figure = canvas.new_figure(1 + 2.8 * len(sweeps) + top)
    canvas.reserve(figure, top, 0)
    panels = figure.subplots(len(sweeps), squeeze=False)[:, 0]
    heights = []
    for axes, view in zip(panels, sweeps, strict=True):
        heights += _draw_sweep(axes, view, contest, colour_keys)
    if not heights:
        return None
    for axes in panels:
        canvas.log_scale(axes, "y", min(heights) / 1.3, max(heights) * 1.3)
    panels[-1].set_xlabel("n, the number of elements")
    canvas.legend_on_top(figure, panels[0], 2)
    caption = "At small n, tuned generators pay mostly for their tables."
    return Chart(f"The time for a permutation against n: {contest.work}", caption, figure)
