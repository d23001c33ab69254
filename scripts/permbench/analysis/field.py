"""The contenders of one setting across builds and runs: their order, and their one baseline."""

from dataclasses import dataclass

from permbench.analysis import statistics
from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView, Setting, nanoseconds
from permbench.results.cases import Case, Kernel, StoreLimit
from permbench.results.model import BASELINE, Measurement


@dataclass(frozen=True, eq=False)
class Entrant:
    view: BuildView
    measurement: Measurement

    @property
    def name(self) -> str:
        return self.measurement.case.generator

    @property
    def case(self) -> Case:
        return self.measurement.case

    @property
    def visits_singly(self) -> bool:
        return not isinstance(self.case, Kernel | StoreLimit)

    @property
    def seconds(self) -> Estimate:
        return self.view.time(self.measurement)

    @property
    def nanoseconds(self) -> Estimate:
        return nanoseconds(self.seconds, self.measurement.case)

    def over(self, bottom: "Entrant") -> Estimate | None:
        """Its time over the other's. Only those of one run are paired."""
        if self.measurement is bottom.measurement:
            return Estimate.point(1)
        ours, theirs = (each.view.figures(each.measurement) for each in (self, bottom))
        if self.view.run is bottom.view.run:
            return ours.over(theirs)
        if not (ours.plain.logs and theirs.plain.logs):
            return None
        top, below = (each.printed.mean() for each in (ours, theirs))
        return statistics.unpaired_ratio(top, below)


def ranked(views: list[BuildView], setting: Setting) -> list[Entrant]:
    """Fastest first."""
    entrants = [Entrant(view, each) for view in views for each in view.at(setting)]
    return sorted(entrants, key=lambda each: each.nanoseconds.value)


def baseline(entrants: list[Entrant]) -> Entrant | None:
    """std::next_permutation, in the build that does best with it."""
    return next((each for each in entrants if each.name == BASELINE), None)


def shown(entrants: list[Entrant]) -> list[tuple[BuildView, Measurement]]:
    return [(each.view, each.measurement) for each in entrants]
