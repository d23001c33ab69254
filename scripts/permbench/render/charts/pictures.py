"""Turns a chart into files that can stand alone: with its title, its caption and its source."""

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

_TICK_GAP = 4  # points
# How many characters fit in an inch.
_IN_TITLE, _IN_FOOTER = 9.8, 15.5


@dataclass(frozen=True)
class Picture:
    description: str
    files: dict[str, bytes]  # by kind
    missing: set[str]  # the characters that the font lacks


def thin_ticks(figure: Figure) -> None:
    """Drops the labels on the horizontal axes that would touch the one before."""
    renderer = FigureCanvasAgg(figure).get_renderer()  # type: ignore[no-untyped-call,unused-ignore]
    gap = _TICK_GAP * figure.dpi / 72
    for axes in figure.axes:
        least, most = sorted(axes.get_xlim())
        labels = [
            each
            for each in axes.get_xticklabels()
            if each.get_text()
            and not each.get_rotation()
            and least <= each.get_position()[0] <= most
        ]
        boxes = [each.get_window_extent(renderer) for each in labels]
        if any(a.x1 + gap > b.x0 > a.x0 for a, b in itertools.pairwise(boxes)):
            kept, edge = [], -float("inf")
            for label, box in zip(labels, boxes, strict=True):
                if box.x0 >= edge + gap:
                    kept.append(label)
                    edge = box.x1
            places, texts = [k.get_position()[0] for k in kept], [k.get_text() for k in kept]
            axes.set_xticks(places, texts)


def render(figure: Figure, kind: str) -> bytes:
    out = io.BytesIO()
    metadata = {"Date": None, "Creator": None} if kind == "svg" else {"Software": None}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # warn_of_missing_characters says it once
        # Laid out once, here: savefig would draw the whole figure twice for it.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
            thin_ticks(figure)
        figure.savefig(out, format=kind, dpi=160, metadata=metadata, facecolor="white")
    return out.getvalue()


def _frame(chart: Chart, source: str) -> None:
    """Makes the figure taller, for the title above all else and the caption and source below."""
    figure = chart.figure
    width, height = figure.get_size_inches()
    room = int(width * _IN_TITLE)
    headings = chart.title.split(": ", 1) if len(chart.title) > room else [chart.title]
    title = ":\n".join(canvas.wrapped(heading, room) for heading in headings)
    footer = "\n".join(
        canvas.wrapped(text, int(width * _IN_FOOTER), 12) for text in (chart.caption, source)
    )
    above, below = 0.12 + 0.19 * len(title.splitlines()), 0.15 + 0.14 * len(footer.splitlines())
    _, low, _, high = figure.get_layout_engine().get()["rect"]  # type: ignore[union-attr,unused-ignore]
    total = above + height + below
    figure.set_figheight(total)
    canvas.reserve(figure, above + (1 - low - high) * height, below + low * height)
    for legend in figure.legends:
        legend.set_bbox_to_anchor((0, 1 - above / total))
    figure.text(0.08 / width, 1 - 0.08 / total, title, size=11, weight="bold", va="top")
    figure.text(0.08 / width, 0.07 / total, footer, size=8, color="#444444", va="bottom")


def of(chart: Chart, source: str, *kinds: str) -> Picture:
    """`source` names the machine and the compiler."""
    _frame(chart, source)
    files = {kind: render(chart.figure, kind) for kind in kinds}
    known = get_font(findfont(FontProperties())).get_charmap()
    written = "".join(text.get_text() for text in chart.figure.findobj(Text))
    missing = {letter for letter in set(written) - {"\n"} if ord(letter) not in known}
    return Picture(f"{chart.title}. {chart.caption}", files, missing)


def warn_of_missing_characters(pictures: Iterable[Picture]) -> None:
    """A viewer draws an SVG's text with its own fonts."""
    if missing := sorted({letter for picture in pictures for letter in picture.missing}):
        tell(
            f"warning: the charts' font lacks {' '.join(missing[:8])}{' …' * (len(missing) > 8)}, "
            "so the PNG files show boxes for them; the SVG files have the text"
        )
