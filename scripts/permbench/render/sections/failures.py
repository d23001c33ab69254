"""The section that lists what could not be built, verified or timed."""

from collections.abc import Iterator

from permbench.render.section import Report, Section
from permbench.render.table import Table


def _tables(report: Report) -> Iterator[Table]:
    if rows := [[what, why] for run in report.runs if not run.gate for what, why in run.failures()]:
        yield Table("Failed, so not timed", ["What", "Why"], rows, text_columns=2)


SECTION = Section("Failures", _tables, brief=_tables, is_open=True, gives_way=False)
