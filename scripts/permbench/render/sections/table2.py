"""Table 2: the published figures beside both spellings."""

from collections.abc import Iterator

from permbench.analysis.view import BuildView, Setting
from permbench.published import (
    LEX,
    SPELLINGS,
    SWAP,
    TABLE_2,
    published_ratio,
)
from permbench.render import notes
from permbench.render.charts import table2
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, by_build, with_interval
from permbench.text import significant, time_text


def _time(view: BuildView, name: str, setting: Setting) -> str:
    found = view.find(name, setting)
    if not found:
        return MISSING
    time, cycles = time_text(view.time(found).value), view.cycles(found)
    return f"{time} ({significant(cycles.value)})" if cycles else time


def _rows(view: BuildView, setting: Setting) -> Iterator[list[str]]:
    by_spelling = [view.table2_ratios(spelling, setting) for spelling in SPELLINGS]
    for title, name, *ratios in zip(
        ("lex/Heap", "swap/Heap"), (LEX, SWAP), *by_spelling, strict=True
    ):
        yield [title, f"{published_ratio(name):.2f}", *map(with_interval, ratios)]
    for row, *names in zip(TABLE_2.values(), *SPELLINGS.values(), strict=True):
        yield [row.title, f"{row.seconds:.3f} s", *(_time(view, name, setting) for name in names)]


def _tables(report: Report) -> Iterator[Table | None]:
    shown = [
        (view, found)
        for view, setting in report.table2
        for names in SPELLINGS.values()
        for name in names
        if (found := view.find(name, setting))
    ]
    settings = {setting for _, setting in report.table2}
    common = f", {next(iter(settings)).label}" if len(settings) == 1 else ""
    yield by_build(
        f"Table 2{common}, {notes.method(each for _, each in shown)}",
        ["Row", "Published", *(spelling.capitalize() for spelling in SPELLINGS)],
        [
            (view.label + ("" if common else f" ({setting.label})"), row)
            for view, setting in report.table2
            for row in _rows(view, setting)
        ],
        [
            *(
                ["Cycles per permutation are in parentheses."]
                if any(view.is_alone(each) for view, each in shown)
                else []
            ),
            *notes.basis(shown),
            *(note for view, setting in report.table2 for note in notes.caveats(view.run, setting)),
        ],
    )


SECTION = Section(
    "Table 2", _tables, lambda report: [table2.chart(report, stand_alone=False)], brief=_tables
)
