"""The section on the instructions, branches and other events that a permutation costs."""

from collections.abc import Iterator

from permbench.analysis import differences
from permbench.render import counts_table
from permbench.render.section import Report, Section
from permbench.render.table import Table

_LARGEST_WHOLE_N = 9


def _tables(report: Report) -> Iterator[Table]:
    # Where several runs counted the same contender in the same build, the last one is shown.
    latest = {(row.name, row.build): row for run in report.runs for row in run.counts}
    counts = list(latest.values())
    if table := counts_table.table(counts):
        # Only a stored result has counts at an n that Valgrind cannot take whole.
        extent = "on the start of the call" if counts[0].n > _LARGEST_WHOLE_N else "in whole runs"
        table.notes.append(f"Counted {extent}.")
        table.notes += [differences.sentence(counts)] if len(counts) > 1 else []
        yield table


SECTION = Section("Counts", _tables)
