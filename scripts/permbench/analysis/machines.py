"""Other results against the first: which is faster, by clock rate and by work per cycle."""

import math
from dataclasses import dataclass

from permbench.analysis import series, statistics
from permbench.analysis.statistics import Estimate, Mean, Rounds
from permbench.analysis.view import BuildView, views_of
from permbench.results.cases import StoreLimit
from permbench.results.model import Result


@dataclass(frozen=True)
class _Times:
    with_load: Mean
    alone: Mean | None = None
    cycles: Mean | None = None


@dataclass(frozen=True)
class Meeting:
    """Ratios are of `other` over `base`, by benchmark. `cycles` has all of them or none."""

    base: Result
    other: Result
    builds: tuple[str, ...]  # that were taken: one if both have it, and none for other tools' files
    times: dict[str, Mean]
    cycles: dict[str, Mean]
    gigahertz: tuple[float, ...]  # the base's and the other's, if there are cycles

    @property
    def time(self) -> Estimate:
        return statistics.geometric_mean(list(self.times.values()))

    @property
    def cycle_ratio(self) -> Estimate | None:
        return statistics.geometric_mean(list(self.cycles.values())) if self.cycles else None


def _of_view(view: BuildView) -> dict[str, _Times]:
    figures = {
        e.case.name: view.figures(e) for e in view.timed if not isinstance(e.case, StoreLimit)
    }
    return {
        name: _Times(each.plain.mean(), *(r.mean() for r in (each.alone, each.cycles) if r))
        for name, each in figures.items()
        if each.plain.logs
    }


def _of_file(result: Result) -> dict[str, _Times]:
    return {
        each.name: _Times(Rounds.of(each.samples_s or [time]).mean())
        for each in result.series
        if (time := series.typical_s(each))
    }


def _ratios(bottom: dict[str, Mean], top: dict[str, Mean]) -> dict[str, Mean]:
    return {name: statistics.weighted([(1, top[name]), (-1, bottom[name])]) for name in bottom}


def _meeting(base: Result, other: Result) -> Meeting | None:
    """Where any benchmark has cycles on both sides, only those count, so that the parts add up."""
    pairs = [(a, b) for a in views_of([base]) for b in views_of([other])]
    same_build = [(a, b) for a, b in pairs if a.label == b.label]
    views: tuple[BuildView, ...] = next(iter(same_build or pairs), ())
    sides = list(map(_of_view, views)) if views else [_of_file(base), _of_file(other)]
    shared = [name for name in sides[0] if name in sides[1]]
    if not shared:
        return None
    builds = tuple(dict.fromkeys(view.label for view in views))
    probed = [name for name in shared if all(side[name].cycles for side in sides)]
    if not probed:
        times = [{name: side[name].with_load for name in shared} for side in sides]
        return Meeting(base, other, builds, _ratios(*times), {}, ())
    times = [{name: each for name in probed if (each := side[name].alone)} for side in sides]
    cycles = [{name: each for name in probed if (each := side[name].cycles)} for side in sides]
    gigahertz = tuple(
        math.exp(sum(counted[name].value - timed[name].value for name in probed) / len(probed))
        / 1e9
        for timed, counted in zip(times, cycles, strict=True)
    )
    return Meeting(base, other, builds, _ratios(*times), _ratios(*cycles), gigahertz)


def _may_differ(base: Result, other: Result) -> bool:
    """Two machines of one model read the same, so any two of permbench's runs may."""
    names_another = bool(base.machine and other.machine and base.machine != other.machine)
    return base.tool == other.tool and (base.run is not None or names_another)


def of(results: list[Result]) -> list[Meeting]:
    base, *others = results
    found = [_meeting(base, other) for other in others if _may_differ(base, other)]
    return list(filter(None, found))
