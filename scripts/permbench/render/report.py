"""Shows a report in the terminal, and writes the files that derive from results."""

import functools
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from permbench.render import answer, csv_files, markdown, page, terminal
from permbench.render.charts import pictures
from permbench.render.section import Report, Section
from permbench.render.table import Table, each_note_once
from permbench.results.folder import is_drawn, numbered
from permbench.system import fork
from permbench.system.files import write_atomically

_KINDS = ["png", "svg"]


def _all_tables(report: Report) -> list[Table]:
    sections = [each for each in answer.sections(report) if not each.html_only]
    return each_note_once((t for each in sections for t in each.tables(report) if t), set())


def show(report: Report, *, all_tables: bool) -> None:
    brief = (table for each in answer.sections(report) for table in each.brief(report) if table)
    terminal.say(answer.sentences(report))
    terminal.show(_all_tables(report) if all_tables else each_note_once(brief, set()))


def _as_part(section: Section, report: Report) -> page.Part:
    kinds = ["svg"] if section.wide_chart else _KINDS
    return page.Part(
        section.title,
        [pictures.of(chart, report.source, *kinds) for chart in section.charts(report) if chart],
        [*filter(None, section.tables(report))],
        [*section.answer(report)],
        folded=not section.is_open,
    )


def _wide_part(section: Section, report: Report) -> page.Part:
    chart = section.wide_chart(report) if section.wide_chart else None
    return page.Part("", [pictures.of(chart, report.source, *_KINDS)] if chart else [])


def _page(report: Report, parts: list[page.Part]) -> str:
    """The first part gives its answer and its first chart to the top of the page."""
    lead, *others = parts
    says_all = bool(lead.answer and lead.pictures)
    rest = replace(lead, pictures=lead.pictures[1:], answer=(), folded=says_all)
    place = [*answer.where_and_when(report), *answer.trust(report)]
    ordered = sorted([rest, *others], key=lambda each: each.folded)
    return page.html("permbench report", lead.answer, place, ordered, lead.pictures[:1])


def _files(report: Report) -> Iterator[tuple[str, str | bytes]]:
    if report.runs:
        opening = answer.sentences(report) + answer.where_and_when(report)
        yield "summary.csv", csv_files.summary(report)
        yield "table2.md", markdown.document(_all_tables(report), opening)
    if report.table2:
        yield "table2.csv", csv_files.table2(report)
        yield "forms.csv", csv_files.forms(report)
    if report.grids:
        yield "conditions.csv", csv_files.conditions(report)
    if report.contrasts:
        yield "compilers.csv", csv_files.compilers(report)
    sections = answer.sections(report)
    # Drawing is most of a report's time.
    drawn = fork.results_of(
        [
            functools.partial(draw, each, report)
            for each in sections
            for draw in (_as_part, _wide_part)
        ]
    )
    parts, wide_parts = drawn[::2], drawn[1::2]
    pictures.warn_of_missing_characters(picture for part in parts for picture in part.pictures)
    numbers = Counter[str]()
    for section, part, wide in zip(sections, parts, wide_parts, strict=True):
        for picture in wide.pictures or part.pictures:
            numbers[section.files] += 1
            stem = numbered(section.files, numbers[section.files])
            yield from ((f"{stem}.{kind}", content) for kind, content in picture.files.items())
    yield "report.html", _page(report, parts)


def write(report: Report, folder: Path) -> None:
    """Everything but result.json. No file of an earlier report stays to be taken for this one's."""
    drawn = {path.name for path in folder.iterdir() if is_drawn(path.name)}
    stale = drawn if (folder / "report.html").exists() else set()
    for name, content in _files(report):
        write_atomically(folder / name, content)
        stale.discard(name)
    for name in stale:
        (folder / name).unlink(missing_ok=True)
