"""What a report is made of. The terminal, Markdown and HTML all read the list in sections/."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from permbench.analysis import advice, conditions, contrasts, machines
from permbench.analysis.view import BuildView, Setting, views_of
from permbench.render.charts.canvas import Chart
from permbench.render.table import Table
from permbench.results.model import Result, Run


class Report:
    """The results that are shown together."""

    def __init__(self, results: list[Result]) -> None:
        self.results = results
        self.runs: list[Run] = [result.run for result in results if result.run]
        self.views = views_of(results)

    @functools.cached_property
    def table2(self) -> list[tuple[BuildView, Setting]]:
        """The builds that have a row of Table 2, each in its setting closest to the published."""
        return [(view, at) for view in self.views if (at := view.table2_setting())]

    @functools.cached_property
    def grids(self) -> list[list[conditions.Outcome]]:
        return [found for view in self.views if (found := conditions.outcomes(view))]

    @functools.cached_property
    def advice(self) -> list[advice.Advice]:
        return advice.of(self.views)

    @functools.cached_property
    def machines(self) -> list[machines.Meeting]:
        return machines.of(self.results)

    @functools.cached_property
    def contrasts(self) -> list[contrasts.Contrast]:
        return contrasts.of(self.views)

    @functools.cached_property
    def source(self) -> str:
        """The sentence under each chart."""
        places = []
        for result in self.results:
            machine = f"on {result.machine}" if result.machine else "on a machine that is not named"
            tool = f"with {result.compiler}" if result.compiler else f"by {result.tool}"
            places.append(f"{tool} {machine}")
        return f"Measured {', and '.join(dict.fromkeys(places))}."

    @property
    def settings(self) -> list[Setting]:
        return list(dict.fromkeys(setting for view in self.views for setting in view.settings()))


def _nothing(_: Report) -> tuple[()]:
    return ()


@dataclass(frozen=True)
class Section:
    """Each function gives nothing where the report has no data for it."""

    title: str
    tables: Callable[[Report], Iterable[Table | None]] = _nothing
    charts: Callable[[Report], Iterable[Chart | None]] = _nothing  # in HTML
    brief: Callable[[Report], Iterable[Table | None]] = _nothing  # the terminal's default
    answer: Callable[[Report], Iterable[str]] = _nothing  # its result, in sentences
    is_asked: Callable[[Report], object] = _nothing  # the first that is asked opens the report
    is_open: bool = False  # in HTML, where the others are folded
    html_only: bool = False
    files: str = ""  # the name of its charts' files, one of folder.CHARTS; later charts get numbers
    wide_chart: Callable[[Report], Chart | None] | None = None  # for its files, in place of those
