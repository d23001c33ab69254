"""What each contender does per permutation."""

from collections.abc import Iterator

from permbench.analysis import differences
from permbench.render import counts_table
from permbench.render.section import Report, Section
from permbench.render.table import Table


def _tables(report: Report) -> Iterator[Table]:
    counts = list(
        {(each.name, each.build): each for run in report.runs for each in run.counts}.values()
    )
    if found := counts_table.table(counts):
        found.notes.append("Counted on the start of the call.")
        found.notes += [differences.sentence(counts)] if len(counts) > 1 else []
        yield found


SECTION = Section("Counts", _tables)
