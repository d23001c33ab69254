"""The look that all charts share."""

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
NARROW = 5.0  # inches: at this width the text is still legible on a phone
WIDE = 10.0  # for a file of its own
CLEAR = {"facecolor": "white", "edgecolor": "none", "pad": 0.4}  # keeps lines out of a label
_HATCHES = ("", "///", "...", "xxx")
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
    title: str  # what it shows
    caption: str  # how to read it
    figure: Figure


@dataclass(frozen=True)
class Bars:
    """One colour of bars: an estimate, or none, for each row."""

    label: str
    estimates: Sequence[Estimate | None]
    colour: str
    hatch: str = ""


def colour_and_hatch(index: int) -> tuple[str, str]:
    colours = PALETTE[:-1]
    return colours[index % len(colours)], _HATCHES[index // len(colours) % len(_HATCHES)]


def wrapped(text: str, width: int, lines: int = 3) -> str:
    """Wraps a label, and past `lines` drops its middle: names tend to differ at their ends.
    No number is broken."""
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
    return "\n".join(each.strip() for each in filled)


def new_figure(height: float, width: float = NARROW) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def name_rows(axes: Axes, labels: Sequence[str]) -> None:
    """Rows run from the top down."""
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)


def log_scale(axes: Axes, which: str, least: float, most: float) -> None:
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
    """Each colour has its own place in a row, unless no row has more than one bar."""
    rows = zip(*(group.estimates for group in groups), strict=True)
    return len(groups) if any(sum(map(bool, row)) > 1 for row in rows) else 1


def grouped_bars(axes: Axes, rows: Sequence[str], groups: Sequence[Bars]) -> None:
    """Horizontal bars from zero, each with its interval and its value."""
    places = places_in_row(groups)
    thickness = 0.8 / places
    # An interval far wider than any bar is cut at the edge, and does not squeeze the bars.
    estimates = [each for group in groups for each in group.estimates if each]
    farthest = 1.5 * max((each.value for each in estimates), default=0)
    longest = min(max((each.high for each in estimates), default=0), farthest) or 1
    for index, group in enumerate(groups):
        shown = [
            (row - 0.4 + thickness * (index % places + 0.5), each)
            for row, each in enumerate(group.estimates)
            if each
        ]
        axes.barh(
            [y for y, _ in shown],
            [each.value for _, each in shown],
            thickness * 0.92,
            color=group.colour,
            hatch=group.hatch,
            label=textwrap.indent(
                wrapped(group.label, 52), " "
            ),  # a leading underscore would hide the entry
        )
        for y, each in shown:
            if each.low < each.high:
                spread = [[each.value - each.low], [min(each.high, longest) - each.value]]
                axes.errorbar(each.value, y, xerr=spread, color=INK, linewidth=1, capsize=2.5)
            axes.text(
                min(each.high, longest) + longest * 0.02,
                y,
                significant(each.value),
                va="center",
                size=9,
                bbox=CLEAR,
            )
    name_rows(axes, rows)
    axes.set_xlim(0, longest * 1.16)
    axes.grid(axis="x")


def mark_one(axes: Axes) -> None:
    axes.axvline(1, color=INK, linewidth=0.8, linestyle=":", zorder=0.8)


def say_if_cut(axes: Axes, drawn: int, total: int) -> None:
    """In the picture itself, which may travel without its caption."""
    if drawn < total:
        cut = f"{drawn} of {total} benchmarks are drawn here."
        axes.set_xlabel(f"{axes.get_xlabel()}\n{cut}")


def reserve(figure: Figure, top: float, bottom: float) -> None:
    """Keeps that many inches free of axes, for a legend and a caption."""
    height = figure.get_figheight()
    figure.set_layout_engine(
        "constrained", rect=(0, bottom / height, 1, 1 - (top + bottom) / height)
    )


def legend_height(labels: Sequence[str], columns: int = 1) -> float:
    lines = sum(wrapped(label, 52).count("\n") + 1 for label in labels)
    return 0.12 + 0.2 * -(-lines // columns)


def legend_on_top(figure: Figure, axes: Axes, columns: int = 1) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="upper left", ncol=columns)
