"""The published times, the closest conditions and each build's six, on one axis."""

import math
import textwrap
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from permbench.analysis.table2 import PUBLISHED, Column
from permbench.published import PUBLISHED_N, SIX
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart
from permbench.text import one_line, significant

_TITLE = "Table 2, published and measured"
_CREDIT = "Published: A. Vesel, “Nekaj algoritmov za generiranje permutacij”, on unstated hardware."
_READING = "In parentheses: the ratio to the group's recursive Heap. Pale bars are iterative."
_CLOSEST_COLOUR = "#555555"
_PALE = 0.55  # opacity
_ROW_INCHES = 0.19
_LINE_INCHES = 0.215  # of the headline


@dataclass(frozen=True)
class _Group:
    heading: str
    column: Column
    colour: str

    @property
    def rows(self) -> int:
        return self.heading.count("\n") + 1 + len(self.column.figures)


def _groups(conditions: dict[str, Column], builds: dict[str, Column], width: int) -> list[_Group]:
    groups = [("Published", PUBLISHED, "#999999")]
    groups += [
        (f"Closest, the article's code: {label}", each, _CLOSEST_COLOUR)
        for label, each in conditions.items()
    ]
    groups += [
        (label, each, canvas.colour_and_hatch(index)[0])
        for index, (label, each) in enumerate(builds.items())
    ]
    return [_Group(canvas.wrapped(label, width), each, colour) for label, each, colour in groups]


def _height(groups: list[_Group]) -> float:
    return 0.55 + _ROW_INCHES * sum(group.rows + 0.4 for group in groups)


def _draw(axes: Axes, groups: list[_Group], room: float) -> None:
    """`room` is that for the labels, as a share of the longest bar. Seconds compare only at the
    published n."""
    in_seconds = all(group.column.n == PUBLISHED_N for group in groups)
    labels: dict[float, str] = {}
    top, longest = 0.0, 0.0
    for group in groups:
        beside = axes.get_yaxis_transform()
        axes.text(0.005, top, group.heading, va="top", size=9, weight="bold", transform=beside)
        first = top + group.heading.count("\n") + 1.4
        scale = 1 if in_seconds else 1e9 / math.factorial(group.column.n)
        for row, (name, figure) in enumerate(group.column.figures.items()):
            y, time = first + row, figure.seconds.times(scale)
            alpha = _PALE if name.endswith("iterative") else 1
            axes.barh(y, time.value, 0.85, color=group.colour, alpha=alpha)
            end = min(time.high, 1.5 * time.value)  # a useless interval must not squeeze the bars
            axes.hlines(y, time.low, end, color=canvas.INK, linewidth=1)
            text = f"{significant(time.value)} {'s' if in_seconds else 'ns'}"
            text += f" ({figure.to_heap.value:.2f})" if figure.to_heap else ""
            axes.annotate(text, (end, y), (4, 0), textcoords="offset points", va="center", size=9)
            labels[y], longest = SIX[name], max(longest, end)
        top += group.rows + 0.4
    axes.set_yticks(list(labels), list(labels.values()), size=9)
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(top - 0.2, -0.2)
    axes.set_xlim(0, longest * (1 + room))
    what = f"seconds for all {PUBLISHED_N}! permutations" if in_seconds else "ns per permutation"
    axes.set_xlabel(f"{what} (less is faster)", loc="right")


def narrow(conditions: dict[str, Column], builds: dict[str, Column]) -> Chart:
    groups = _groups(conditions, builds, 44)
    figure = canvas.new_figure(_height(groups))
    _draw(figure.subplots(), groups, 0.42)
    return Chart(_TITLE, f"{_READING} {_CREDIT}", figure)


def _head(figure: Figure, lines: list[str], bold: int) -> None:
    for index, line in enumerate(lines):
        y = 1 - (0.1 + _LINE_INCHES * index) / figure.get_figheight()
        figure.text(0.01, y, line, va="top", size=11, weight="bold" if index < bold else "normal")


def wide(
    conditions: dict[str, Column], builds: dict[str, Column], answer: list[str], caption: str
) -> Chart:
    """The answer stands above it, the first sentence in bold."""
    groups = _groups(conditions, builds, 110)
    wrapped = [textwrap.wrap(one_line(each), 118 if at else 104) for at, each in enumerate(answer)]
    lines = [line for sentence in wrapped for line in sentence]
    caption = f"{_READING} {caption} {_CREDIT}"
    figure = canvas.captioned_figure(caption, _height(groups), 0.2 + _LINE_INCHES * len(lines))
    _head(figure, lines, len(wrapped[0]) if wrapped else 0)
    _draw(figure.subplots(), groups, 0.15)
    return Chart(_TITLE, caption, figure)
