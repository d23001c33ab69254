"""The colours, sizes and drawing helpers that all charts share."""

import math
import re
import string
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from permbench.analysis.statistics import Estimate
from permbench.text import one_line, significant

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#000000")
GREY, INK = "#B4B4B4", "#222222"
NARROW = 5.0  # the usual width in inches, at which the text is still legible on a phone
WIDE = 10.0  # the width of a chart that is drawn only to be saved as a file
# A white box behind a label, which keeps grid lines from running through it.
CLEAR = {"facecolor": "white", "edgecolor": "none", "pad": 0.4}
_MARKERS = "osD^vP"
_HATCHES = ("", "///", "...", "xxx")
# A label may break after a space, slash or underscore. A word that is too long for a line may
# break anywhere but inside a number.
_WORDS = re.compile(r"[^ /_]*[ /_]+|[^ /_]+")
_LETTERS = re.compile(r"\d[\d.]*|.")

matplotlib.rcdefaults()
matplotlib.rcParams.update(
    {
        "text.parse_math": False,  # a $ in a name is a dollar sign
        "svg.fonttype": "none",  # text stays text: searchable, and quicker to write
        "svg.hashsalt": "permbench",  # the same data gives the same file
        "font.size": 10,
        "axes.titlesize": 11,
        "axes.titleweight": "bold",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "grid.color": "#E4E4E4",
        "legend.frameon": False,
        "legend.fontsize": 9,
    }
)


@dataclass(frozen=True)
class Chart:
    """A drawn figure. Its title and caption are added to it later, by pictures.py."""

    title: str  # what it shows
    caption: str  # how to read it
    figure: Figure


@dataclass(frozen=True)
class Bars:
    """The bars of one colour in a bar chart. `estimates` has one entry for each row, which is None
    where the row has no such bar."""

    label: str
    estimates: Sequence[Estimate | None]
    colour: str
    hatch: str = ""


def colour_and_hatch(index: int) -> tuple[str, str]:
    """Returns the look of the series with that index. When the colours run out, they are used again
    with another hatching."""
    colours = PALETTE[:-1]
    return colours[index % len(colours)], _HATCHES[index // len(colours) % len(_HATCHES)]


def marker(index: int) -> str:
    """Returns the shape of the dots of the series with that index."""
    return _MARKERS[index % len(_MARKERS)]


def wrapped(text: str, width: int, lines: int = 3) -> str:
    """Wraps a label to `width` characters, without breaking a number. A label that is too long for
    that many `lines` loses its middle, because names tend to differ at their ends."""
    line, room = one_line(text), width * lines
    if len(line) > room:
        head, tail = line[: room // 2 - 1], line[-(room // 2 - 1) :]
        head = head.rstrip(string.digits) if line[len(head)].isdigit() else head
        tail = tail.lstrip(string.digits) if line[-len(tail) - 1].isdigit() else tail
        line = f"{head}…{tail}"
    if len(line) <= width:
        return line
    filled = [""]
    for word in _WORDS.findall(line):
        for piece in [word] if len(word) <= width else _LETTERS.findall(word):
            if filled[-1] and len(filled[-1] + piece.rstrip()) > width:
                filled.append("")
            filled[-1] += piece
    return "\n".join(text.strip() for text in filled)


def new_figure(height: float, width: float = NARROW) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def name_rows(axes: Axes, labels: Sequence[str]) -> None:
    """Labels the rows of a chart. Row i is at y = i, and row 0 is at the top."""
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)


def log_scale(axes: Axes, which: str, least: float, most: float) -> None:
    """Makes the axis `which`, "x" or "y", logarithmic, with plain numbers at its ticks."""
    axis = axes.xaxis if which == "x" else axes.yaxis
    (axes.set_xscale if which == "x" else axes.set_yscale)("log")
    (axes.set_xlim if which == "x" else axes.set_ylim)(least, most)
    axis.set_major_locator(
        LogLocator(
            subs=(1, 2, 5) if most / least < 150 else (1,), numticks=9 if most / least < 1e6 else 5
        )
    )
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def places_in_row(groups: Sequence[Bars]) -> int:
    """Returns how many bars a row needs room for: one for each colour, or just one if no row has
    more than one bar."""
    rows = zip(*(group.estimates for group in groups), strict=True)
    return len(groups) if any(sum(map(bool, row)) > 1 for row in rows) else 1


def grouped_bars(axes: Axes, rows: Sequence[str], groups: Sequence[Bars]) -> None:
    """Draws horizontal bars from zero, each with its interval and its value."""
    places = places_in_row(groups)
    thickness = 0.8 / places
    # An interval far wider than any bar is cut at the edge, and does not squeeze the bars.
    estimates = [bar for group in groups for bar in group.estimates if bar]
    farthest = 1.5 * max((bar.value for bar in estimates), default=0)
    longest = min(max((bar.high for bar in estimates), default=0), farthest) or 1
    for index, group in enumerate(groups):
        shown = [
            (row - 0.4 + thickness * (index % places + 0.5), bar)
            for row, bar in enumerate(group.estimates)
            if bar
        ]
        axes.barh(
            [y for y, _ in shown],
            [bar.value for _, bar in shown],
            thickness * 0.92,
            color=group.colour,
            hatch=group.hatch,
            # Matplotlib leaves a label that starts with an underscore out of the legend, so the
            # label gets a space in front. The other charts do the same.
            label=textwrap.indent(wrapped(group.label, 52), " "),
        )
        for y, bar in shown:
            if bar.low < bar.high:
                spread = [[bar.value - bar.low], [min(bar.high, longest) - bar.value]]
                axes.errorbar(bar.value, y, xerr=spread, color=INK, linewidth=1, capsize=2.5)
            axes.text(
                min(bar.high, longest) + longest * 0.02,
                y,
                significant(bar.value),
                va="center",
                size=9,
                bbox=CLEAR,
            )
    name_rows(axes, rows)
    axes.set_xlim(0, longest * 1.16)
    axes.grid(axis="x")


def mark_one(axes: Axes) -> None:
    """Draws a dotted line at a ratio of 1."""
    axes.axvline(1, color=INK, linewidth=0.8, linestyle=":", zorder=0.8)


def say_if_cut(axes: Axes, drawn: int, total: int) -> None:
    """Notes under the x axis that some benchmarks are left out, if any are. The note is part of the
    figure, so it cannot be parted from it as a caption can."""
    if drawn < total:
        cut = f"{drawn} of {total} benchmarks are drawn here."
        axes.set_xlabel(f"{axes.get_xlabel()}\n{cut}")


def reserve(figure: Figure, top: float, bottom: float) -> None:
    """Keeps `top` and `bottom` inches of the figure free of axes, for a legend and a caption."""
    height = figure.get_figheight()
    figure.set_layout_engine(
        "constrained", rect=(0, bottom / height, 1, 1 - (top + bottom) / height)
    )


def legend_height(labels: Sequence[str], columns: int = 1) -> float:
    """Returns the inches that a legend with these labels needs."""
    lines = sum(wrapped(label, 52).count("\n") + 1 for label in labels)
    return 0.12 + 0.2 * math.ceil(lines / columns)


def legend_on_top(figure: Figure, axes: Axes, columns: int = 1) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="upper left", ncol=columns)
