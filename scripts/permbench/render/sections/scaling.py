"""Time per permutation against n."""

from collections.abc import Iterator
from dataclasses import replace

from permbench.analysis.view import BuildView, Setting, nanoseconds
from permbench.render import notes
from permbench.render.charts import generators
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, by_build
from permbench.text import significant


def _cell(view: BuildView, name: str, setting: Setting) -> str:
    found = view.find(name, setting)
    if not found:
        return MISSING
    return significant(nanoseconds(view.time(found), found.case).value) + "*" * found.is_estimate


def _sweeps(report: Report) -> list[BuildView]:
    return [view for view in report.views if len({each.case.n for each in view.enumerations}) > 1]


def _tables(report: Report) -> Iterator[Table | None]:
    sweeps = _sweeps(report)
    sizes = sorted({each.case.n for view in sweeps for each in view.enumerations})
    for setting in report.settings:
        rows = [
            (view.label, [name, *(_cell(view, name, replace(setting, n=n)) for n in sizes)])
            for view in sweeps
            for name in (each.case.generator for each in view.at(setting))
        ]
        yield by_build(
            f"ns per permutation against n, {setting.work}",
            ["Generator", *(f"n = {n}" for n in sizes)],
            rows,
            [
                *["* marks an estimate."] * any("*" in cell for _, row in rows for cell in row[1:]),
                *notes.basis((view, each) for view in sweeps for each in view.enumerations),
            ],
        )


SECTION = Section(
    "Scaling with n",
    _tables,
    lambda report: [generators.scaling(_sweeps(report), each) for each in report.settings[:2]],
    _tables,
    is_asked=_sweeps,
    files="scaling",
)
