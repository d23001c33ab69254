"""Whole runs beside the figures that stand for them."""

from permbench.analysis import agreement
from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build, with_interval
from permbench.results.model import (
    GOOGLE_BENCHMARK,
    HYPERFINE,
)
from permbench.text import time_text

_NOTE = (
    "The figure is the printed one, in the layouts that the whole runs took. They agree if the "
    f"interval lies within {agreement.TOLERANCE:.0%}, and disagree if it excludes 1 and the ratio "
    "lies outside. In seconds the load may have differed, so they disagree only if threefold."
)


def _table(report: Report, title: str, tool: str, *, verdict: str = "") -> Table | None:
    """All rows, or those with that verdict."""
    rows = []
    for view in report.views:
        checks = view.run.timed(HYPERFINE) if tool == HYPERFINE else view.run.whole_runs
        for check, found in agreement.of_all(view, checks):
            times = map(time_text, (found.whole_s, found.figure_s))
            unit = "cycles" if found.in_cycles else "seconds"
            if verdict in ("", found.verdict):
                row = [check.case.name, found.verdict, *times, with_interval(found.ratio), unit]
                rows.append((view.label, row))
    headers = ["Benchmark", "Verdict", "Whole", "Figure", "Whole/figure", "Judged in"]
    return by_build(title, headers, rows, [_NOTE], 2)


_TITLES = {
    GOOGLE_BENCHMARK: "Whole runs against the figures",
    HYPERFINE: "Cross-check by hyperfine",
}

SECTION = Section(
    "Whole runs",
    lambda report: [_table(report, title, tool) for tool, title in _TITLES.items()],
    brief=lambda report: [
        _table(report, title, tool, verdict=agreement.DISAGREE) for tool, title in _TITLES.items()
    ],
)
