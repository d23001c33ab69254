"""Charts that compare generators: by form, by compiler, against n, and by exchanges."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView, Setting, nanoseconds
from permbench.render import notes
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Bars, Chart
from permbench.results.model import BASELINE, LISTING_FORM, TEXTBOOK_FORMS, Run
from permbench.text import significant

_NANOSECONDS = "ns per permutation (less is faster)"
_LINES = {"recursive": "o-", "iterative": "s--", "unrolled": "^-.", "block": "D:", "columns": "v:"}


def _time(view: BuildView, generator: str, setting: Setting) -> Estimate | None:
    found = view.find(generator, setting)
    return nanoseconds(view.time(found), found.case) if found else None


def _caption(views: list[BuildView], setting: Setting, names: Collection[str]) -> str:
    shown = [
        (view, each) for view in views for each in view.at(setting) if each.case.generator in names
    ]
    method = notes.method(each for _, each in shown)
    remarks = [*notes.basis(shown), *notes.constant_columns(each for _, each in shown)]
    return " ".join([f"{setting.label}, {method}.", *remarks])


def _bar_figure(rows: list[str], groups: list[Bars], unit: str, columns: int = 1) -> Figure:
    top = canvas.legend_height([group.label for group in groups], columns)
    figure = canvas.new_figure(0.65 + top + 0.2 * len(rows) * (len(groups) + 0.5))
    canvas.reserve(figure, top, 0)
    axes = figure.subplots()
    canvas.grouped_bars(axes, [canvas.wrapped(row, 22, 1) for row in rows], groups)
    axes.set_xlabel(unit)
    canvas.legend_on_top(figure, axes, columns)
    return figure


def recursion(views: list[BuildView], setting: Setting) -> Chart | None:
    cases = [each.case for view in views for each in view.at(setting)]
    textbook = [case for case in cases if case.form in TEXTBOOK_FORMS]
    orders = list(dict.fromkeys(case.order for case in textbook))
    groups = [
        Bars(
            view.label,
            [view.ratio(f"{order}-iterative", f"{order}-recursive", setting) for order in orders],
            *canvas.colour_and_hatch(index),
        )
        for index, view in enumerate(views)
    ]
    if not any(each for group in groups for each in group.estimates):
        return None
    figure = _bar_figure(orders, groups, "iterative time ÷ recursive time")
    canvas.mark_one(figure.axes[0])
    caption = _caption(views, setting, {case.generator for case in textbook})
    return Chart("Recursive against iterative", f"Below 1, recursion costs. {caption}", figure)


def speeds(views: list[BuildView], setting: Setting) -> Chart | None:
    """The tuned generators, candidates and peers, against the baseline where there is one."""
    views = [view for view in views if view.at(setting)]
    times = {
        each.case.generator: view.time(each).value
        for view in views
        for each in view.at(setting)
        if each.case.form not in (*TEXTBOOK_FORMS, LISTING_FORM)
    }
    names = sorted(times, key=times.__getitem__)
    if not names:
        return None
    relative = all(view.find(BASELINE, setting) for view in views)
    groups = [
        Bars(
            view.label,
            [
                _time(view, name, setting)
                if not relative
                else Estimate.alone(1)
                if name == BASELINE
                else view.ratio(BASELINE, name, setting)
                for name in names
            ],
            *canvas.colour_and_hatch(index),
        )
        for index, view in enumerate(views)
    ]
    unit = "times the speed of std::next_permutation" if relative else _NANOSECONDS
    return Chart(
        "Tuned generators", _caption(views, setting, names), _bar_figure(names, groups, unit)
    )


def exchanges(run: Run) -> Chart | None:
    counts = {each.generator: each.per_permutation for each in run.exchanges}
    orders = list(dict.fromkeys(name.rpartition("-")[0] for name in counts))
    if not orders:
        return None
    groups = []
    for form, colour in zip(TEXTBOOK_FORMS, canvas.PALETTE, strict=False):
        values = [counts.get(f"{order}-{form}") for order in orders]
        groups.append(
            Bars(form, [None if x is None else Estimate.alone(x) for x in values], colour)
        )
    figure = _bar_figure(orders, groups, "exchanges per permutation", 2)
    return Chart("Exchanges", f"Exact counts at n = {run.exchanges[0].n}.", figure)


def heat_map(views: list[BuildView], setting: Setting) -> Chart | None:
    """Textbook rows stand above a line and the rest below it."""
    views = [view for view in views if view.at(setting)]
    forms = {each.case.generator: each.case.form for view in views for each in view.at(setting)}
    names = sorted(forms, key=lambda name: forms[name] not in TEXTBOOK_FORMS)
    times = [[_time(view, name, setting) for view in views] for name in names]
    values = np.array(
        [[each.value if each and each.value else np.nan for each in row] for row in times]
    )
    if len(views) < 2 or np.isnan(values).all():
        return None
    slowdown = values / np.fmin.reduce(values, axis=1, keepdims=True)
    norm = LogNorm(1, max(float(np.nanmax(slowdown)), 1.5))
    upright = len(views) <= 3
    figure = canvas.new_figure((1.6 if upright else 2.6) + 0.27 * len(names))
    axes = figure.subplots()
    mesh = axes.pcolormesh(
        np.arange(len(views) + 1) - 0.5, np.arange(len(names) + 1) - 0.5, slowdown,
        cmap="Blues", norm=norm, edgecolors="white", linewidth=1,
    )  # fmt: skip
    for (row, column), value in np.ndenumerate(values):
        if not np.isnan(value):
            colour = "white" if norm(slowdown[row, column]) > 0.6 else canvas.INK
            axes.text(
                column,
                row,
                significant(value),
                ha="center",
                va="center",
                color=colour,
                size=9 if len(views) < 6 else 6.5,
            )
    textbook = sum(form in TEXTBOOK_FORMS for form in forms.values())
    if 0 < textbook < len(names):
        axes.axhline(textbook - 0.5, color=canvas.INK, linewidth=1.2)
    canvas.name_rows(axes, [canvas.wrapped(name, 22, 1) for name in names])
    labels = [
        canvas.wrapped(view.label, 42 // len(views) if upright else 26, 4 if upright else 2)
        for view in views
    ]
    axes.set_xticks(range(len(views)), labels, size=8.5, rotation=0 if upright else 90)
    axes.xaxis.tick_top()
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    ticks = np.geomspace(1, norm.vmax or 1, 4)
    bar = figure.colorbar(
        mesh, location="bottom", aspect=30, pad=0.02, label="time ÷ the row's best"
    )
    bar.minorticks_off()
    bar.set_ticks(list(ticks), labels=[f"{tick:.2f}" for tick in ticks])
    caption = "ns per permutation. Darker is further from the row's best. "
    caption += _caption(views, setting, names)
    return Chart("Generator by compiler", caption, figure)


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
    axes.set_title(canvas.wrapped(view.label, 48, 1), loc="left", size=10)
    axes.set_ylabel("ns per permutation")
    axes.grid()
    return heights


def scaling(views: list[BuildView], setting: Setting) -> Chart | None:
    """One panel for each build, on one scale."""
    sweeps = [
        view
        for view in views
        if view.at(setting) and len({m.case.n for m in view.enumerations}) > 1
    ]
    # The colour is the order and the line is the form; whatever has neither gets its own colour.
    hues = {
        case.generator: case.order if case.form in (*_LINES, LISTING_FORM) else case.generator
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
    panels[-1].set_xlabel("n")
    canvas.legend_on_top(figure, panels[0], 2)
    caption = f"{setting.work}. At small n, tuned forms pay mostly for their tables."
    return Chart("Scaling with n", caption, figure)
