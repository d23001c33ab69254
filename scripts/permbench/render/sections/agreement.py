"""Whole runs beside the figures that stand for them."""

from collections.abc import Iterator

from permbench.analysis import agreement
from permbench.render import notes
from permbench.render.section import Report, Section
from permbench.render.table import Table, by_build, with_interval
from permbench.results.model import (
    GOOGLE_BENCHMARK,
    HYPERFINE,
)
from permbench.text import significant, time_text

_MOST_NAMED = 2
_NOTE = (
    "The figure is the printed one, in the layouts that the whole runs took. They agree if the "
    f"interval lies within {agreement.TOLERANCE:.0%}, and disagree if it excludes 1 and the ratio "
    "lies outside. In seconds the load may have differed, so they disagree only if threefold."
)


def _table(report: Report, title: str, tool: str) -> Table | None:
    rows = []
    for view in report.views:
        checks = view.run.timed(HYPERFINE) if tool == HYPERFINE else view.run.whole_runs
        for check, found in agreement.of_all(view, checks):
            times = map(time_text, (found.whole_s, found.figure_s))
            unit = "cycles" if found.in_cycles else "seconds"
            row = [check.case.name, found.verdict, *times, with_interval(found.ratio), unit]
            rows.append((view.label, row))
    headers = ["Benchmark", "Verdict", "Whole", "Figure", "Whole/figure", "Judged in"]
    return by_build(title, headers, rows, [_NOTE], 2)


def _answer(report: Report) -> Iterator[str]:
    if any(run.tools and HYPERFINE not in run.tools for run in report.runs):
        yield "hyperfine was not installed, so the cross-check was left out."
    checks = [
        (view, *each)
        for view in report.views
        for each in agreement.of_all(view, view.run.whole_runs + view.run.timed(HYPERFINE))
    ]
    agree = sum(found.verdict == agreement.AGREE for *_, found in checks)
    apart = [
        f"{check.case.generator}{f' ({view.label})' * (len(report.views) > 1)} "
        f"took {significant(found.ratio.value)} times as long"
        for view, check, found in checks
        if found.verdict == agreement.DISAGREE and found.ratio
    ]
    if apart or (checks and any(run.whole_runs for run in report.runs)):
        named = f": {notes.listed(apart)}" if 0 < len(apart) <= _MOST_NAMED else ""
        yield (
            f"Whole runs as a check: {agree} within {agreement.TOLERANCE:.0%} of the printed time, "
            f"{len(checks) - agree - len(apart)} undecided, {len(apart)} clearly off{named}."
        )


_TITLES = {
    GOOGLE_BENCHMARK: "Whole runs against the figures",
    HYPERFINE: "Cross-check by hyperfine",
}

SECTION = Section(
    "Whole runs",
    lambda report: [_table(report, title, tool) for tool, title in _TITLES.items()],
    answer=_answer,
)
