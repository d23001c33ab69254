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
    times_s: dict[Case, tuple[float, float]]  # this build's and the base's
    geomean: Estimate


def _contrast(view: BuildView, base: BuildView) -> Contrast | None:
    """The store limit is a bound, and no code that anyone would run."""
    theirs = {each.case: each for each in base.timed if not isinstance(each.case, StoreLimit)}
    logs: dict[Case, Mean] = {}
    times_s = {}
    for each in (each for each in view.timed if each.case in theirs):
        top, bottom = view.figures(each), base.figures(theirs[each.case])
        if log := top.log_over(bottom):
            logs[each.case], times_s[each.case] = log, (top.time.value, bottom.time.value)
    if not logs:
        return None
    ratios = {case: log.estimate() for case, log in logs.items()}
    return Contrast(view, base, ratios, times_s, statistics.geometric_mean(list(logs.values())))


def of(views: list[BuildView]) -> list[Contrast]:
    pairs = [(view, next(base for base in views if base.run is view.run)) for view in views]
    return [found for view, base in pairs if view is not base and (found := _contrast(view, base))]
