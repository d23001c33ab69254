"""The main chart. One panel has the times of the textbook generators, and the other has Table 2's
ratios beside the measured ones."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from permbench.analysis import table2
from permbench.analysis.statistics import Estimate
from permbench.analysis.table2 import LEX, SWAP, AlgorithmSet, Way
from permbench.analysis.view import BuildView, Contest
from permbench.published import ALGORITHMS, TABLE_2, published_ratio
from permbench.render import notes
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Bars, Chart
from permbench.text import significant, time_unit

_CREDIT = "Published: A. Vesel, “Nekaj algoritmov za generiranje permutacij”, for n = 12."
_HEAPS = (
    "Vesel's variant of Heap's algorithm makes 1.72 exchanges a permutation, where the original "
    "makes 1."
)
_FORMS = {Way.RECURSIVE: ("recursive", "#0072B2"), Way.ITERATIVE: ("iterative", "#56B4E9")}
_RATIO_COLOURS = {"Heap": "#555555", "Lex": "#E69F00", "Swap": "#009E73"}


def _draw_bars(axes: Axes, names: Sequence[str], groups: Sequence[Bars], size: float) -> None:
    """Draws upright bars side by side over each name, each with its interval and its value. `size`
    is that of the text, in points."""
    width = 0.84 / len(groups)
    tallest = max(bar.value for group in groups for bar in group.estimates if bar) or 1
    for index, group in enumerate(groups):
        shift = width * (index + 0.5) - 0.42
        bars = {place + shift: bar for place, bar in enumerate(group.estimates) if bar}
        heights = [bar.value for bar in bars.values()]
        axes.bar(list(bars), heights, 0.94 * width, color=group.colour, label=group.label)
        for x, bar in bars.items():
            top = min(bar.high, 1.15 * tallest)  # a very wide interval must not squeeze the bars
            if bar.low < bar.high:
                axes.vlines(x, bar.low, top, color=canvas.INK, linewidth=1)
            text = f"{bar.value:.2f}" if 0.1 <= bar.value < 10 else significant(bar.value)
            axes.annotate(
                text, (x, top), (0, 2), textcoords="offset points", ha="center", size=size - 1
            )
    axes.set_xticks(range(len(names)), names, size=size)
    axes.tick_params(axis="x", length=0)
    axes.set(ylim=(0, 1.36 * tallest), xlim=(-0.55, max(len(names), 2) - 0.45))
    axes.legend(loc="upper left", ncol=len(groups), fontsize=size, columnspacing=1.2, borderpad=0)


def _draw_times(axes: Axes, forms: dict[Way, AlgorithmSet], flags: str, size: float) -> None:
    orders = [order for order in ALGORITHMS if any(order in line.rows for line in forms.values())]
    times = {way: [timed_set.time(order) for order in orders] for way, timed_set in forms.items()}
    unit, unit_s = time_unit(max(time.value for row in times.values() for time in row if time))
    groups = [
        Bars(_FORMS[way][0], [time and time.times(1 / unit_s) for time in row], _FORMS[way][1])
        for way, row in times.items()
    ]
    _draw_bars(axes, [ALGORITHMS[order].replace(" ", "\n") for order in orders], groups, size)
    axes.set_title(f"Our times at {flags}", loc="left", size=size + 1)
    axes.set_ylabel(f"{'seconds' if unit == 's' else unit} (less is faster)", size=size)


def _draw_ratios(
    axes: Axes, sets: dict[Way, AlgorithmSet], contest: Contest, flags: str, size: float
) -> None:
    titles = {
        Way.ARTICLES_CODE: f"The article's\ncode at {flags}",
        Way.UNOPTIMISED: "The same,\nunoptimised",
        Way.RECURSIVE: "All recursive,\noriginal Heap",
    }
    if not (Way.RECURSIVE in sets and sets[Way.RECURSIVE].is_complete):
        # Otherwise recursive swap would be drawn twice, against two Heaps.
        titles[Way.ARTICLES_FORMS] = f"The article's\nforms at {flags}"
    ratios: dict[str, list[Estimate | None]] = {
        "Published": [Estimate.point(published_ratio(name)) for name in TABLE_2]
    }
    for way, title in titles.items():
        if (timed_set := sets.get(way)) and (timed_set.ratio(LEX) or timed_set.ratio(SWAP)):
            other_n = f"\nn = {timed_set.n}" * (timed_set.n != contest.n)
            mark = notes.estimate_mark(timed_set.shown).replace(" ", "\n", 1)
            ratios[title + other_n + mark] = [Estimate.point(1), *map(timed_set.ratio, (LEX, SWAP))]
    by_algorithm = zip(_RATIO_COLOURS.items(), zip(*ratios.values(), strict=True), strict=True)
    groups = [Bars(name, bars, colour) for (name, colour), bars in by_algorithm]
    _draw_bars(axes, list(ratios), groups, size)
    axes.set_title("The published ratios beside ours", loc="left", size=size + 1)
    axes.set_ylabel("time ÷ Heap's time", size=size)


def chart(view: BuildView, contest: Contest, *, wide: bool) -> Chart:
    """Draws one build. The wide form has the panels side by side, and says how the times were
    measured. The narrow form, for a page, has one above the other."""
    sets = table2.algorithm_sets(view, contest)
    forms = {way: sets[way] for way in _FORMS if way in sets}
    # The title has all the flags, and the last -O is the one that counts.
    levels = [flag for flag in view.build.flags.split() if flag.startswith("-O")]
    flags, size = canvas.wrapped(["these flags", *levels][-1], 12, 1), 11 if wide else 8.5
    panels = 2 if forms else 1
    if wide:
        figure = canvas.new_figure(4.4, 1.1 * canvas.WIDE)
        all_axes = figure.subplots(1, panels, squeeze=False, width_ratios=[2, 3][-panels:]).flat
    else:
        figure = canvas.new_figure(2.4 * panels)
        all_axes = figure.subplots(panels, squeeze=False).flat
    canvas.reserve(figure, 0.1, 0)
    if forms:
        _draw_times(all_axes[0], forms, flags, size)
    _draw_ratios(all_axes[-1], sets, contest, flags, size)
    shown = [pair for timed_set in sets.values() for pair in timed_set.shown]
    caption = [_HEAPS, _CREDIT]
    if wide:
        caption += [*notes.basis(shown), notes.load_of(view.run), *notes.partial(view.run)]
    mark = notes.estimate_mark(pair for timed_set in forms.values() for pair in timed_set.shown)
    title = f"The time for all permutations: {contest.label}, {view.label}{mark}"
    return Chart(title, " ".join(caption), figure)
