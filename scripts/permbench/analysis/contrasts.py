"""The builds of one run against its first: benchmark by benchmark, and over all of them."""

from dataclasses import dataclass

from permbench.analysis import statistics
from permbench.analysis.statistics import Estimate, Mean
from permbench.analysis.view import BuildView
from permbench.results.cases import Case, StoreLimit


@dataclass(frozen=True)
class Contrast:
    """Its ratios are of this build's time over the base's, paired by round."""

    view: BuildView
    base: BuildView
    ratios: dict[Case, Estimate]
    geomean: Estimate


def _logs(view: BuildView, base: BuildView) -> dict[Case, Mean]:
    """The store limit is a bound, and no code that anyone would run."""
    theirs = {each.case: each for each in base.timed if not isinstance(each.case, StoreLimit)}
    found = {
        each.case: view.figures(each).log_over(base.figures(theirs[each.case]))
        for each in view.timed
        if each.case in theirs
    }
    return {case: log for case, log in found.items() if log}


def of(views: list[BuildView]) -> list[Contrast]:
    found = []
    for view in views:
        base = next(each for each in views if each.run is view.run)
        if view is not base and (logs := _logs(view, base)):
            ratios = {case: log.estimate() for case, log in logs.items()}
            overall = statistics.geometric_mean(list(logs.values()))
            found.append(Contrast(view, base, ratios, overall))
    return found
