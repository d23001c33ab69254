"""Shows a report in the terminal, and writes the files that derive from results."""

import functools
import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from permbench.render import answer, csv_files, markdown, page, terminal
from permbench.render.charts import canvas, grid
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section
from permbench.render.sections import compilers, foreign, programs, table2
from permbench.render.table import Table, each_note_once
from permbench.results.folder import DRAWN_FILES, OCCASIONAL_FILES
from permbench.system import fork
from permbench.system.files import write_atomically


def _all_tables(report: Report) -> list[Table]:
    sections = [each for each in answer.sections(report) if not each.html_only]
    return each_note_once((t for each in sections for t in each.tables(report) if t), set())


def show(report: Report, *, all_tables: bool) -> None:
    brief = (table for each in answer.sections(report) for table in each.brief(report) if table)
    terminal.say(answer.sentences(report))
    terminal.show(_all_tables(report) if all_tables else each_note_once(brief, set()))


def _as_files(make: Callable[[], Chart | None]) -> page.Part:
    return page.Part("", canvas.pictures([make()], "png", "svg"))


def _as_part(section: Section, report: Report) -> page.Part:
    return page.Part(
        section.title,
        canvas.pictures(section.charts(report), "svg"),
        [*filter(None, section.tables(report))],
        [*section.answer(report)],
        folded=not section.is_open,
    )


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
    alone: dict[str, Callable[[], Chart | None]] = {
        "table2": lambda: table2.stand_alone_chart(report),
        "conditions": lambda: grid.chart(report, stand_alone=True),
        "times": lambda: next(
            itertools.chain(foreign.charts(report), programs.charts(report)), None
        ),
        "compilers": lambda: compilers.chart(report),
    }
    # Drawing is most of a report's time.
    drawn = fork.results_of(
        [functools.partial(_as_files, make) for make in alone.values()]
        + [functools.partial(_as_part, section, report) for section in answer.sections(report)]
    )
    for name, part in zip(alone, drawn, strict=False):
        for picture in part.pictures:
            yield from ((f"{name}.{kind}", content) for kind, content in picture.files.items())
    yield "report.html", _page(report, drawn[len(alone) :])


def write(report: Report, folder: Path) -> None:
    """Everything but result.json. No file of an earlier report stays to be taken for this one's."""
    drawn = {*DRAWN_FILES, *OCCASIONAL_FILES}
    stale = drawn if (folder / "report.html").exists() else set()
    for name, content in _files(report):
        write_atomically(folder / name, content)
        stale.discard(name)
    for name in stale:
        (folder / name).unlink(missing_ok=True)
