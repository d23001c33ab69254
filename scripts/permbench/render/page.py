"""A self-contained HTML page of charts and tables."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import jinja2

from permbench.analysis.claims import DEPENDS, FAILS, HOLDS, UNKNOWN
from permbench.render.charts.pictures import Picture
from permbench.render.table import Table, each_note_once
from permbench.text import one_line


@dataclass(frozen=True)
class Part:
    """A section, as it is on the page."""

    title: str
    pictures: Sequence[Picture] = ()  # as SVG
    tables: Sequence[Table] = ()
    answer: Sequence[str] = ()
    folded: bool = False


def _source(picture: Picture) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(picture.files["svg"]).decode()


def _verdict_class(cell: str) -> str:
    marks = {HOLDS: "holds", FAILS: "fails", UNKNOWN: "unknown", DEPENDS: "unknown"}
    return marks.get(cell.partition(":")[0], "")


def html(
    title: str,
    answer: Sequence[str],
    opening: Sequence[str],
    sections: Sequence[Part],
    beside: Sequence[Picture] = (),
) -> str:
    """The pictures stand beside the answer. A section with no data is left out."""
    said: set[str] = set()
    shown = [
        replace(each, tables=each_note_once(each.tables, said))
        for each in sections
        if each.pictures or each.tables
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
        source=_source,
        sections=shown,
        beside=beside,
        verdict_class=_verdict_class,
    )
    return "".join(one_line(line) + "\n" for line in page.splitlines())
