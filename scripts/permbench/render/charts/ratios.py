"""Other builds against the first, as ratios around 1."""

from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from permbench.analysis.contrasts import Contrast
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart
from permbench.render.charts.samples import MOST_ROWS, row_figure

_NARROWEST = 1.1  # less reach would make noise look like a difference


def chart(contrasts: list[Contrast]) -> Chart | None:
    """The geometric mean, and below it the benchmarks from the largest gain to the largest loss."""
    contrasts = [each for each in contrasts if each.base is contrasts[0].base]
    if not contrasts:
        return None
    values = {case: r.value for each in reversed(contrasts) for case, r in each.ratios.items()}
    furthest = sorted(values, key=lambda case: -max(values[case], 1 / values[case]))
    cases = sorted(furthest[:MOST_ROWS], key=lambda case: values[case])
    top = canvas.legend_height([each.view.label for each in contrasts])
    names = ["geometric mean", *(case.name for case in cases)]
    figure, axes = row_figure(names, top + 0.2 + 0.1 * len(names) * (len(contrasts) - 1))
    canvas.reserve(figure, top, 0)
    reach = _NARROWEST
    for index, contrast in enumerate(contrasts):
        shift = 0.7 * ((index + 0.5) / len(contrasts) - 0.5)
        rows = enumerate([contrast.geomean, *map(contrast.ratios.get, cases)])
        drawn = {row + shift: each for row, each in rows if each}
        colour, label = canvas.colour_and_hatch(index)[0], canvas.wrapped(contrast.view.label, 52)
        middles = [each.value for each in drawn.values()]
        lows, highs = ([getattr(e, end) for e in drawn.values()] for end in ("low", "high"))
        axes.hlines(list(drawn), lows, highs, color=colour, linewidth=1.2)
        axes.plot(middles, list(drawn), "osD^"[index % 4], color=colour, ms=4, label=f" {label}")
        reach = max(reach, max(middles), 1 / min(middles))
    canvas.log_scale(axes, "x", reach**-1.15, reach**1.15)
    if reach < 3:
        axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 2.5, 5, 10]))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.axvline(1, color=canvas.INK, linewidth=0.8)
    axes.axhline(0.5, color=canvas.GREY, linewidth=0.8)
    axes.grid(axis="y")
    axes.get_yticklabels()[0].set_fontweight("bold")
    axes.set_xlabel(f"time ÷ that of\n{canvas.wrapped(contrasts[0].base.label, 32, 2)}")
    canvas.legend_on_top(figure, axes)
    canvas.say_if_cut(axes, len(cases), len(values))
    return Chart("Which build is faster", "Left of 1 is faster. Lines are 95% intervals.", figure)
