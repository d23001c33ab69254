"""The section on how often each generator exchanges two elements, which is counted exactly."""

from collections.abc import Iterator

from permbench.render.charts import generators
from permbench.render.section import Report, Section
from permbench.render.table import Table


def _tables(report: Report) -> Iterator[Table]:
    rows = [
        [count.generator, str(count.n), f"{count.exchanges:,}", f"{count.per_permutation:.3f}"]
        for count in dict.fromkeys(count for run in report.runs for count in run.exchanges)
    ]
    note = "Counted exactly, outside the timed build. An element exchanged with itself counts."
    if rows:
        yield Table("Exchanges", ["Generator", "n", "Exchanges", "Per permutation"], rows, [note])


SECTION = Section(
    "Exchanges",
    _tables,
    # This chart never changes, so it comes only in the runs that also show the orders.
    lambda report: [generators.exchanges(run) for run in report.runs if run.orders][:1],
    files="exchanges",
)
