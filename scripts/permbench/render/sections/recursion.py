"""The section that compares the iterative and the recursive textbook generator of each order."""

from collections.abc import Iterator

from permbench.analysis.view import BuildView, Contest
from permbench.render import notes
from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table, by_build, with_interval
from permbench.results.cases import Textbook


def _row(view: BuildView, order: str, contest: Contest) -> list[str]:
    return [order, with_interval(view.ratio(f"{order}-iterative", f"{order}-recursive", contest))]


def _tables(report: Report) -> Iterator[Table | None]:
    for contest in report.contests:
        shown = [
            (view, timing)
            for view in report.views
            for timing in view.at(contest)
            if isinstance(timing.case, Textbook)
        ]
        orders = dict.fromkeys((view, timing.case.order) for view, timing in shown)
        yield by_build(
            f"Recursive and iterative, {contest.label}",
            ["Order", "Iterative time ÷ recursive time"],
            [
                (view.label, row)
                for view, order in orders
                if MISSING not in (row := _row(view, order, contest))
            ],
            notes.basis(shown),
        )


SECTION = Section("Recursive against iterative", _tables)
