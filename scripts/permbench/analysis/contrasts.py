"""Compares the builds of one run, such as two compilers, with the run's first build."""

from dataclasses import dataclass

from permbench.analysis import statistics
from permbench.analysis.statistics import Estimate, Mean
from permbench.analysis.view import BuildView
from permbench.results.cases import Case, StoreLimit


@dataclass(frozen=True)
class Contrast:
    """One build against the base build, for each benchmark that both have and over all of them.

    A ratio is this build's time over the base's, paired by round where both had the same rounds.
    """

    view: BuildView
    base: BuildView
    ratios: dict[Case, Estimate]
    times_s: dict[Case, tuple[float, float]]  # this build's and the base's
    geomean: Estimate


def _contrast(view: BuildView, base: BuildView) -> Contrast | None:
    """Returns None if the builds have no benchmark in common. The store limit is left out, because
    it is a bound on the speed and not code that anyone would run."""
    in_base = {row.case: row for row in base.timed if not isinstance(row.case, StoreLimit)}
    logs: dict[Case, Mean] = {}
    times_s = {}
    for row in (row for row in view.timed if row.case in in_base):
        top, bottom = view.figures(row), base.figures(in_base[row.case])
        if log_ratio := top.log_over(bottom):
            logs[row.case] = log_ratio
            times_s[row.case] = top.time.value, bottom.time.value
    if not logs:
        return None
    ratios = {case: log_ratio.estimate() for case, log_ratio in logs.items()}
    return Contrast(view, base, ratios, times_s, statistics.geometric_mean(list(logs.values())))


def of(views: list[BuildView]) -> list[Contrast]:
    """Returns a contrast for each build but the first of its run."""
    pairs = [(view, next(base for base in views if base.run is view.run)) for view in views]
    return [
        contrast for view, base in pairs if view is not base and (contrast := _contrast(view, base))
    ]
