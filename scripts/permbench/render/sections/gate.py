"""The section on what `check` or `pair` found."""

from collections.abc import Iterator

from permbench.gate.verdicts import Comparison
from permbench.render import comparison
from permbench.render.charts import verdicts
from permbench.render.section import Report, Section
from permbench.render.table import Table
from permbench.results.model import Gate


def _gates(report: Report) -> list[Gate]:
    return [run.gate for run in report.runs if run.gate]


def _rows(gate: Gate) -> list[Comparison]:
    return list(map(Comparison.of_stored, gate.benchmarks))


def _tables(report: Report) -> Iterator[Table]:
    for gate in _gates(report):
        yield from comparison.tables(gate.title, _rows(gate), gate.notes, is_public=True)


SECTION = Section(
    "Verdicts",
    _tables,
    lambda report: map(verdicts.chart, _gates(report)),
    _tables,
    lambda report: [comparison.summary_of(_rows(gate)) for gate in _gates(report)],
    _gates,
    is_open=True,
    files="ratios",
)
