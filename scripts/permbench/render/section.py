"""The two types that a report is made of: a Report holds the data, and a Section presents one topic
of it. The terminal, Markdown and HTML all show the sections that are listed in sections/."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from permbench.analysis import advice, conditions, contrasts, machines
from permbench.analysis.view import BuildView, Contest, views_of
from permbench.published import SPELLINGS
from permbench.render.charts.canvas import Chart
from permbench.render.table import Table
from permbench.results.common import Result
from permbench.results.model import Run


class Report:
    """The results that are shown together, and the analyses of them that sections share. `runs` has
    only permbench's own results, and `views` has each of their builds that has times."""

    def __init__(self, results: list[Result]) -> None:
        self.results = results
        self.runs: list[Run] = [result.run for result in results if result.run]
        self.views = views_of(results)

    @functools.cached_property
    def table2(self) -> list[tuple[BuildView, Contest]]:
        """The builds that timed a generator of Table 2, each with the workload and n that come
        closest to the article's."""
        return [(view, contest) for view in self.views if (contest := view.table2_contest())]

    @functools.cached_property
    def has_all_of_table2(self) -> bool:
        """Whether some build timed all three of Table 2's rows, which a filter may prevent."""
        return any(
            all(view.table2_ratios(spelling, contest))
            for view, contest in self.table2
            for spelling in SPELLINGS
        )

    @functools.cached_property
    def grids(self) -> list[list[conditions.CellRatios]]:
        """For each build that has any, the cells of the grid of conditions: the article's listings,
        timed under combinations of the conditions that the article leaves unstated."""
        return [grid for view in self.views if (grid := conditions.outcomes(view))]

    @property
    def whole_grids(self) -> list[list[conditions.CellRatios]]:
        """Those of `grids` that have more than the one cell of a default run."""
        return [grid for grid in self.grids if len(grid) > 1]

    @functools.cached_property
    def advice(self) -> list[advice.Advice]:
        """Which call of libperm to use, for each of the user's own workloads."""
        return advice.of(self.views)

    @functools.cached_property
    def machines(self) -> list[machines.MachinePair]:
        """Each later result that may be from another machine, compared with the first result."""
        return machines.of(self.results)

    @functools.cached_property
    def contrasts(self) -> list[contrasts.Contrast]:
        """Each later build of a run, compared with that run's first build."""
        return contrasts.of(self.views)

    @functools.cached_property
    def source(self) -> str:
        """The sentence under each chart, which names the compilers and the machines."""
        places = []
        for result in self.results:
            machine = f"on {result.machine}" if result.machine else "on a machine that is not named"
            tool = f"with {result.compiler}" if result.compiler else f"by {result.tool}"
            if result.run and result.run.gate:
                tool = "side by side"
            places.append(f"{tool} {machine}")
        return f"Measured {', and '.join(dict.fromkeys(places))}."

    @property
    def contests(self) -> list[Contest]:
        """Each workload and thread count that was timed, at its build's largest n."""
        return list(dict.fromkeys(contest for view in self.views for contest in view.contests()))


def _nothing(_: Report) -> tuple[()]:
    return ()


@dataclass(frozen=True)
class Section:
    """One topic of a report. Where the report has no data on the topic, each function yields
    nothing, or None in place of a table or chart."""

    title: str
    tables: Callable[[Report], Iterable[Table | None]] = _nothing
    # The charts on the HTML page. They are also saved as PNG and SVG files.
    charts: Callable[[Report], Iterable[Chart | None]] = _nothing
    # The tables that the terminal shows without --all-tables.
    brief: Callable[[Report], Iterable[Table | None]] = _nothing
    # The section's result, in sentences.
    answer: Callable[[Report], Iterable[str]] = _nothing
    # Whether the run was made to answer this section's question. The first such section leads.
    is_asked: Callable[[Report], object] = _nothing
    # Whether the HTML page shows the section unfolded.
    is_open: bool = False
    # Whether its tables are left out of Markdown and of --all-tables.
    html_only: bool = False
    # The stem of its charts' file names, which must be in folder.CHARTS. Later charts get numbers.
    files: str = ""
    # Wider charts, which are saved in the files in place of `charts`.
    wide_charts: Callable[[Report], Iterable[Chart | None]] | None = None
    # Whether the terminal shows its first table before the sentences, when the section leads.
    opens_with_table: bool = False
    # Whether, when it leads, the terminal leaves out the sections that give way.
    fills_screen: bool = False
    gives_way: bool = True
