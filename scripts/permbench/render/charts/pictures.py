"""Turns a chart into image files that need no page around them, because they include its title, its
caption and where it was measured."""

import io
import itertools
import warnings
from collections.abc import Iterable
from dataclasses import dataclass

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text

from permbench.errors import tell
from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart
from permbench.results.ownership import MARK

_TICK_GAP = 4  # points
# How many characters of the title, and of the footer, fit in an inch.
_IN_TITLE, _IN_FOOTER = 9.8, 15.5


@dataclass(frozen=True)
class Picture:
    """A finished chart, as image files in memory."""

    description: str  # the alternative text in HTML
    files: dict[str, bytes]  # the content of each file, by its extension
    missing: set[str]  # the characters that the font lacks


def thin_ticks(figure: Figure) -> None:
    """Drops each tick of an x axis whose label would touch the one before it."""
    renderer = FigureCanvasAgg(figure).get_renderer()  # type: ignore[no-untyped-call,unused-ignore]
    gap = _TICK_GAP * figure.dpi / 72
    for axes in figure.axes:
        least, most = sorted(axes.get_xlim())
        labels = [
            label
            for label in axes.get_xticklabels()
            if label.get_text()
            and not label.get_rotation()
            and least <= label.get_position()[0] <= most
        ]
        boxes = [label.get_window_extent(renderer) for label in labels]
        if any(left.x1 + gap > right.x0 > left.x0 for left, right in itertools.pairwise(boxes)):
            kept, right_edge = [], -float("inf")
            for label, box in zip(labels, boxes, strict=True):
                if box.x0 >= right_edge + gap:
                    kept.append(label)
                    right_edge = box.x1
            places = [label.get_position()[0] for label in kept]
            axes.set_xticks(places, [label.get_text() for label in kept])


def render(figure: Figure, kind: str) -> bytes:
    """Returns the figure as a file of that `kind`, "png" or "svg". The file has no date or version
    in it, so the same data gives the same bytes."""
    out = io.BytesIO()
    metadata = {"Date": None, "Creator": MARK} if kind == "svg" else {"Software": MARK}
    with warnings.catch_warnings():
        # Matplotlib warns of every missing glyph. warn_of_missing_characters does it just once.
        warnings.simplefilter("ignore")
        # The layout is computed here, once. If it were left to savefig, each file would need the
        # whole figure to be drawn twice.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
            thin_ticks(figure)
        figure.savefig(out, format=kind, dpi=160, metadata=metadata, facecolor="white")
    return out.getvalue()


def _add_title_and_footer(chart: Chart, source: str) -> None:
    """Makes the figure taller, and writes the title at the top, and the caption and `source` at the
    bottom."""
    figure = chart.figure
    width, height = figure.get_size_inches()
    room = int(width * _IN_TITLE)
    headings = chart.title.split(": ", 1) if len(chart.title) > room else [chart.title]
    title = ":\n".join(canvas.wrapped(heading, room) for heading in headings)
    footer = "\n".join(
        canvas.wrapped(text, int(width * _IN_FOOTER), 12) for text in (chart.caption, source)
    )
    above, below = 0.12 + 0.19 * len(title.splitlines()), 0.15 + 0.14 * len(footer.splitlines())
    # Where the axes start, and how much they take up, as fractions of the figure's height.
    _, bottom, _, share = figure.get_layout_engine().get()["rect"]  # type: ignore[union-attr,unused-ignore]
    total = above + height + below
    figure.set_figheight(total)
    canvas.reserve(figure, above + (1 - bottom - share) * height, below + bottom * height)
    for legend in figure.legends:
        legend.set_bbox_to_anchor((0, 1 - above / total))
    figure.text(0.08 / width, 1 - 0.08 / total, title, size=11, weight="bold", va="top")
    figure.text(0.08 / width, 0.07 / total, footer, size=8, color="#444444", va="bottom")


def of(chart: Chart, source: str, *kinds: str) -> Picture:
    """Renders a chart in each of the formats in `kinds`. `source` names the machine and the
    compiler. This changes the chart's figure, so call it only once for a chart."""
    _add_title_and_footer(chart, source)
    files = {kind: render(chart.figure, kind) for kind in kinds}
    known = get_font(findfont(FontProperties())).get_charmap()
    written = "".join(text.get_text() for text in chart.figure.findobj(Text))
    missing = {letter for letter in set(written) - {"\n"} if ord(letter) not in known}
    return Picture(f"{chart.title}. {chart.caption}", files, missing)


def warn_of_missing_characters(pictures: Iterable[Picture]) -> None:
    """Warns once if the font lacks characters that the charts use. That harms only the PNG files,
    because a viewer draws the text of an SVG with its own fonts."""
    if missing := sorted({letter for picture in pictures for letter in picture.missing}):
        tell(
            f"warning: the charts' font lacks {' '.join(missing[:8])}{' …' * (len(missing) > 8)}, "
            "so the PNG files show boxes for them; the SVG files have the text"
        )
