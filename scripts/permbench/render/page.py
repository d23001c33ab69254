"""A self-contained HTML page of charts and tables."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import jinja2

from permbench.render.charts.pictures import Picture
from permbench.render.table import Table, each_note_once, tone_of
from permbench.text import one_line


@dataclass(frozen=True)
class Part:
    """One section of the page, with its charts already drawn."""

    title: str
    pictures: Sequence[Picture] = ()  # each must have an SVG file
    tables: Sequence[Table] = ()
    answer: Sequence[str] = ()  # the sentences above its charts and tables
    folded: bool = False  # only its title shows until the reader clicks on it


def _data_url(picture: Picture) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(picture.files["svg"]).decode()


def html(
    title: str,
    answer: Sequence[str],
    opening: Sequence[str],
    sections: Sequence[Part],
    beside: Sequence[Picture] = (),
) -> str:
    """Returns the whole page. Its header has the `answer`, the `opening` lines in small print, and
    the pictures in `beside` next to them. A section with no chart and no table is left out."""
    said: set[str] = set()
    shown = [
        replace(section, tables=each_note_once(section.tables, said))
        for section in sections
        if section.pictures or section.tables
    ]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    page = environment.get_template("page.html").render(
        title=title,
        answer=answer,
        opening=opening,
        source=_data_url,
        sections=shown,
        beside=beside,
        tone_of=tone_of,
    )
    return "".join(one_line(line) + "\n" for line in page.splitlines())
