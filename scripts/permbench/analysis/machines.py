"""Compares results from different machines with the first result.

Where both have cycles, the difference in speed can be split into clock rate and work per cycle.
"""

import math
from dataclasses import dataclass

from permbench.analysis import series, statistics
from permbench.analysis.drift import Drift, Load
from permbench.analysis.statistics import Estimate, Mean, Rounds
from permbench.analysis.view import BuildView, views_of
from permbench.results.cases import StoreLimit
from permbench.results.common import Result


@dataclass(frozen=True)
class _Times:
    """The mean logarithms of one benchmark's seconds and cycles."""

    seconds: Mean
    cycles: Mean | None = None
    load_factor: float = 1  # see Figures


@dataclass(frozen=True)
class MachinePair:
    """The comparison of two results, usually from two machines.

    `times` and `cycles` hold the logarithm of `other` over `base` for each benchmark. `cycles`
    either has the same benchmarks as `times` or is empty.
    """

    base: Result
    other: Result
    # The labels of the builds compared: one if both sides have it, or else two. Other tools' files
    # have none.
    builds: tuple[str, ...]
    times: dict[str, Mean]
    cycles: dict[str, Mean]
    gigahertz: tuple[float, ...]  # the clock rates of `base` and `other`; empty without cycles
    loads: tuple[Load, ...] = (Load(), Load())

    @property
    def drift(self) -> Drift:
        """On another machine every benchmark moves, so none can show what the load did."""
        base, other = self.loads
        return Drift((-base.most, other.most))

    @property
    def time(self) -> Estimate:
        """The geometric mean of the ratios of times."""
        return statistics.geometric_mean(list(self.times.values()))

    @property
    def cycle_ratio(self) -> Estimate | None:
        return statistics.geometric_mean(list(self.cycles.values())) if self.cycles else None


def _build_times(view: BuildView) -> dict[str, _Times]:
    figures = {
        row.case.name: view.figures(row)
        for row in view.timed
        if not isinstance(row.case, StoreLimit)
    }
    return {
        name: _Times(
            figure.seconds.mean(),
            cycles.mean() if (cycles := figure.comparable_cycles) else None,
            figure.load_factor,
        )
        for name, figure in figures.items()
        if figure.seconds.logs
    }


def _file_times(result: Result) -> dict[str, _Times]:
    return {
        benchmark.name: _Times(Rounds.of(benchmark.samples_s or [time]).mean())
        for benchmark in result.series
        if (time := series.typical_s(benchmark))
    }


def _log_ratios(bottom: dict[str, Mean], top: dict[str, Mean]) -> dict[str, Mean]:
    return {name: statistics.unpaired(top[name], bottom[name]) for name in bottom}


def _compared(base: Result, other: Result) -> MachinePair | None:
    """Compares one build of each result, the same one if possible. Returns None if they have no
    benchmark in common.

    If any benchmark has cycles on both sides, only such benchmarks count. The factors for clock
    rate and for work per cycle then multiply to the ratio of the times.
    """
    pairs = [(a, b) for a in views_of([base]) for b in views_of([other])]
    same_build = [(a, b) for a, b in pairs if a.label == b.label]
    views: tuple[BuildView, ...] = next(iter(same_build or pairs), ())
    sides = list(map(_build_times, views)) if views else [_file_times(base), _file_times(other)]
    shared = [name for name in sides[0] if name in sides[1]]
    if not shared:
        return None
    builds = tuple(dict.fromkeys(view.label for view in views))
    probed = [name for name in shared if all(side[name].cycles for side in sides)]
    times = [{name: side[name].seconds for name in probed or shared} for side in sides]
    if not probed:
        return MachinePair(base, other, builds, _log_ratios(*times), {}, ())
    cycles = [{name: mean for name in probed if (mean := side[name].cycles)} for side in sides]
    # A clock rate is cycles over seconds, here as a geometric mean over the benchmarks.
    gigahertz = tuple(
        math.exp(sum(counted[name].value - timed[name].value for name in probed) / len(probed))
        / 1e9
        for timed, counted in zip(times, cycles, strict=True)
    )
    loads = tuple(Load(side[probed[0]].load_factor) for side in sides)
    return MachinePair(
        base, other, builds, _log_ratios(*times), _log_ratios(*cycles), gigahertz, loads
    )


def _may_differ(base: Result, other: Result) -> bool:
    """Whether two results of one tool may come from different machines. Any two of permbench's runs
    may, since machines of one model have the same description."""
    names_another = bool(base.machine and other.machine and base.machine != other.machine)
    if any(result.run and result.run.gate for result in (base, other)):
        return False
    return base.tool == other.tool and (base.run is not None or names_another)


def of(results: list[Result]) -> list[MachinePair]:
    """Compares the first result with each later one that may come from another machine."""
    base, *others = results
    pairs = [_compared(base, other) for other in others if _may_differ(base, other)]
    return list(filter(None, pairs))
