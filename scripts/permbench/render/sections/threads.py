"""The section on how much faster a generator runs on several threads than on one."""

from collections.abc import Iterator

from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build, with_interval


def _tables(report: Report) -> Iterator[Table | None]:
    note = (
        "Whole runs: wall time on one thread over wall time on several."
        if all(run.wall_runs for run in report.runs)
        else "Whole runs. This result has only CPU time for one thread, and wall time for several."
    )
    yield by_build(
        "Threads",
        ["Generator", "Size and work", "Speed vs one thread"],
        [
            (view.label, [timing.case.generator, contest.label, with_interval(gain, "×")])
            for view in report.views
            for contest in view.contests()
            for timing in view.at(contest)
            if contest.threads > 1 and (gain := view.thread_gain(timing))
        ],
        [note],
        2,
    )


SECTION = Section(
    "Threads", _tables, brief=_tables, is_asked=lambda report: any(_tables(report)), gives_way=False
)
