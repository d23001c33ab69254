"""The main chart: each way to compare Heap, lex and swap, as times relative to Heap."""

from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from permbench.analysis.table2 import PUBLISHED, Column, TimeAndRatio
from permbench.published import PUBLISHED_N, TITLES
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart
from permbench.text import time_text

_CREDIT = "Published: A. Vesel, “Nekaj algoritmov za generiranje permutacij”, on unstated hardware."
_READING = (
    "Each group is relative to its first row. Vesel's variant of Heap's algorithm makes 1.72 "
    "exchanges a permutation, where the original makes 1."
)
_BAR_INCHES = 0.175
# The space between groups, in bar heights. Rows that have several bars get half of it between them.
_GAP = 0.45


@dataclass(frozen=True)
class Group:
    """One way to compare the three algorithms, such as "All recursive". `columns` has the figures
    of each build, by the build's index in the legend."""

    heading: str
    columns: dict[int, Column]

    @property
    def rows(self) -> list[str]:
        timed = {name for column in self.columns.values() for name in column.figures}
        return [name for name in TITLES if name in timed]


def _label(figure: TimeAndRatio, *, with_time: bool) -> str:
    time = time_text(figure.seconds.value)
    if figure.to_heap is None:
        return f"{time}; Heap was not timed"
    return f"{figure.to_heap.value:.2f}" + (f"  ({time})" if with_time else "")


class _Bars:
    """Draws groups of bars from the top down. `height` is how far down it has come, in bar heights,
    `longest` is how far right, and `ticks` has the label of each row by its height."""

    def __init__(self, axes: Axes, heading_width: int) -> None:
        self._axes, self._heading_width = axes, heading_width
        self.height, self.longest = 0.0, 1.0
        self.ticks: dict[float, str] = {}

    def _bar(self, figure: TimeAndRatio, colour: str, hatch: str, *, with_time: bool) -> None:
        y, end = self.height + 0.5, 0.0
        if ratio := figure.to_heap:
            # A very wide interval is cut short, so that it does not squeeze the bars.
            end = min(ratio.high, 1.5 * ratio.value)
            self._axes.barh(y, ratio.value, 0.88, color=colour, hatch=hatch)
            self._axes.hlines(y, ratio.low, end, color=canvas.INK, linewidth=1)
        text = _label(figure, with_time=with_time)
        self._axes.annotate(
            text, (end, y), (4, 0), textcoords="offset points", va="center", size=8.5,
            bbox=canvas.CLEAR,
        )  # fmt: skip
        self.height, self.longest = self.height + 1, max(self.longest, end)

    def group(self, group: Group, *, with_times: bool = True) -> None:
        heading = canvas.wrapped(group.heading, self._heading_width, 4)
        self._axes.text(
            0.005, self.height + 0.15, heading, va="top", size=9, weight="bold", bbox=canvas.CLEAR,
            transform=self._axes.get_yaxis_transform(),
        )  # fmt: skip
        self.height += heading.count("\n") + 1.15
        for name in group.rows:
            top = self.height
            for place, column in group.columns.items():
                style = ("#999999", "") if column is PUBLISHED else canvas.colour_and_hatch(place)
                if name in column.figures:
                    self._bar(column.figures[name], *style, with_time=with_times)
            self.ticks[(top + self.height) / 2] = TITLES[name]
            self.height += _GAP / 2 * (len(group.columns) > 1)
        self.height += _GAP


def chart(groups: list[Group], builds: list[str], title: str, caption: str = "") -> Chart:
    """Draws the published ratios, and the measured groups below them. `builds` has the labels for
    the legend. A `caption` is added to the usual one, and also selects the wide form of the
    chart."""
    columns = len(builds) if caption and len(builds) <= 3 else 1
    top = canvas.legend_height(builds, columns)
    text = " ".join(filter(None, [_READING, caption, _CREDIT]))
    figure = canvas.new_figure(1, canvas.WIDE if caption else 5.6)
    axes = figure.subplots()
    bars = _Bars(axes, 105 if caption else 44)
    # The published seconds are shown only if ours are for the same n.
    is_published_n = all(
        column.n == PUBLISHED_N for group in groups for column in group.columns.values()
    )
    bars.group(
        Group(f"Published, for n = {PUBLISHED_N}", {0: PUBLISHED}), with_times=is_published_n
    )
    for group in groups:
        bars.group(group)
    axes.set_yticks(list(bars.ticks), list(bars.ticks.values()), size=9)
    axes.tick_params(axis="y", length=0)
    axes.set(ylim=(bars.height, 0), xlim=(0, bars.longest * (1.16 if caption else 1.42)))
    axes.set_xlabel("time ÷ Heap's time (less is faster)")
    canvas.mark_one(axes)
    figure.set_figheight(0.55 + _BAR_INCHES * bars.height + top)
    canvas.reserve(figure, top, 0)
    styles = map(canvas.colour_and_hatch, range(len(builds)))
    figure.legend(
        [Patch(facecolor=colour, hatch=hatch) for colour, hatch in styles],
        [canvas.wrapped(label, 52) for label in builds],
        loc="upper left",
        ncol=columns,
    )
    return Chart(title, text, figure)
