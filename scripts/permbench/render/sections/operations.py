"""Single library calls beside their peers."""

from collections.abc import Iterator
from dataclasses import replace

from permbench.analysis.view import BuildView, Setting
from permbench.render import notes
from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build, time_with_interval, with_interval
from permbench.results.model import Measurement


def _row(view: BuildView, each: Measurement) -> list[str]:
    name, setting = each.case.generator, Setting.of(each.case)
    ours = replace(setting, workload="libperm")
    ratio = None if setting == ours else view.ratio(name, name, setting, ours)
    times = time_with_interval(view.time(each)), with_interval(view.cycles(each))
    return [f"{name} {setting.workload}, n = {setting.n}", *times, with_interval(ratio, "×")]


def _tables(report: Report) -> Iterator[Table | None]:
    shown = [(view, each) for view in report.views for each in view.operations]
    yield by_build(
        "Operations, whole calls",
        ["Operation", "Time", "Cycles", "Time vs libperm"],
        [(view.label, _row(view, each)) for view, each in shown],
        notes.basis(shown, has_cycles=True),
    )


SECTION = Section(
    "Operations", _tables, brief=_tables, is_asked=lambda report: any(_tables(report))
)
