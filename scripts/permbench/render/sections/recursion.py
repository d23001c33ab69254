"""The two textbook forms of each order."""

from collections.abc import Iterator

from permbench.analysis.view import BuildView, Setting
from permbench.render import notes
from permbench.render.charts import generators
from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build, time_with_interval, with_interval
from permbench.results.model import (
    TEXTBOOK_FORMS,
)


def _row(view: BuildView, order: str, setting: Setting) -> list[str]:
    forms = [view.find(f"{order}-{form}", setting) for form in TEXTBOOK_FORMS]
    return [
        order,
        *(time_with_interval(view.time(each) if each else None) for each in forms),
        with_interval(view.ratio(f"{order}-iterative", f"{order}-recursive", setting)),
    ]


def _tables(report: Report) -> Iterator[Table | None]:
    for setting in report.settings:
        shown = [
            (view, each)
            for view in report.views
            for each in view.at(setting)
            if each.case.form in TEXTBOOK_FORMS
        ]
        yield by_build(
            f"Recursive and iterative, {setting.label}, {notes.method(each for _, each in shown)}",
            ["Order", "Recursive", "Iterative", "Iterative/recursive"],
            [
                (view.label, _row(view, order, setting))
                for view, order in dict.fromkeys((view, each.case.order) for view, each in shown)
            ],
            notes.basis(shown),
        )


SECTION = Section(
    "Recursive against iterative",
    _tables,
    lambda report: [generators.recursion(report.views, each) for each in report.settings[:1]],
)
