"""Shows a report in the terminal, and writes the files that derive from results."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from permbench.render import answer, csv_files, markdown, page, terminal
from permbench.render.charts import pictures
from permbench.render.section import Report, Section
from permbench.render.table import Table, each_note_once
from permbench.results import ownership
from permbench.results.folder import is_drawn, numbered
from permbench.system.files import write_atomically

_FORMATS = ["png", "svg"]


def _all_tables(report: Report) -> list[Table]:
    """Returns the full tables for the terminal and for Markdown."""
    sections = [section for section in answer.sections(report) if not section.html_only]
    tables = (table for section in sections for table in section.tables(report) if table)
    return each_note_once(tables, set())


def show(report: Report, *, all_tables: bool) -> None:
    """Prints the report's answer, and either its brief tables or all of them."""
    sections = answer.sections(report)
    if sections[0].fills_screen and not all_tables:
        sections = [one for one in sections if one is sections[0] or not one.gives_way]
    brief = (table for section in sections for table in section.brief(report) if table)
    tables = _all_tables(report) if all_tables else each_note_once(brief, set())
    opening = int(sections[0].opens_with_table)
    terminal.show(tables[:opening])
    terminal.say(answer.sentences(report, sections))
    terminal.show(tables[opening:])


def _as_part(section: Section, report: Report) -> page.Part:
    """Draws a section for the HTML page. Its charts are drawn as PNG too, for files of their own,
    unless the section has wide charts for that purpose."""
    formats = ["svg"] if section.wide_charts else _FORMATS
    return page.Part(
        section.title,
        [pictures.of(chart, report.source, *formats) for chart in section.charts(report) if chart],
        [*filter(None, section.tables(report))],
        [*section.answer(report)],
        folded=not section.is_open,
    )


def _wide_pictures(section: Section, report: Report) -> list[pictures.Picture]:
    """Draws the section's wide charts, if it has any. They are saved, but are not on the page."""
    charts = filter(None, section.wide_charts(report) if section.wide_charts else [])
    return [pictures.of(chart, report.source, *_FORMATS) for chart in charts]


def _page(report: Report, parts: list[page.Part]) -> str:
    """Returns report.html. The first part's answer and first chart become the page's header, and
    the rest of that part is folded if it had both, unless it is one to stay open. Open parts come
    before folded ones."""
    lead, *others = parts
    header_says_all = bool(lead.answer and lead.pictures and lead.folded)
    rest = replace(lead, pictures=lead.pictures[1:], answer=(), folded=header_says_all)
    small_print = [*answer.where_and_when(report), *answer.trust(report)]
    ordered = sorted([rest, *others], key=lambda part: part.folded)
    return page.html("permbench report", lead.answer, small_print, ordered, lead.pictures[:1])


def _files(report: Report) -> Iterator[tuple[str, str | bytes]]:
    """Yields the name and the content of each file of the report."""
    if any(not run.gate for run in report.runs):
        opening = answer.sentences(report) + answer.where_and_when(report)
        yield "summary.csv", csv_files.summary(report)
        text = markdown.document(_all_tables(report), opening)
        yield "table2.md", f"{text}\n<!-- {ownership.MARK} -->\n"
    if report.table2:
        yield "table2.csv", csv_files.table2(report)
        yield "forms.csv", csv_files.forms(report)
    if report.grids:
        yield "conditions.csv", csv_files.conditions(report)
    if report.contrasts:
        yield "compilers.csv", csv_files.compilers(report)
    sections = answer.sections(report)
    parts = [_as_part(section, report) for section in sections]
    pictures.warn_of_missing_characters(picture for part in parts for picture in part.pictures)
    charts_so_far = Counter[str]()
    for section, part in zip(sections, parts, strict=True):
        for picture in _wide_pictures(section, report) or part.pictures:
            charts_so_far[section.files] += 1
            stem = numbered(section.files, charts_so_far[section.files])
            for extension, content in picture.files.items():
                yield f"{stem}.{extension}", content
    yield "report.html", _page(report, parts)


def write(report: Report, folder: Path) -> None:
    """Writes all the report's files into `folder`, which leaves out only result.json. Files left
    over from an earlier report are deleted, so that nobody takes them for part of this one. If a
    file of the user's is in the way, nothing is written."""
    contents = {folder / name: content for name, content in _files(report)}
    ownership.require_replaceable(contents)
    for file, content in contents.items():
        write_atomically(file, content)
    for file in set(folder.iterdir()) - contents.keys():
        if is_drawn(file.name) and ownership.is_own(file):
            file.unlink()
