"""Ranks the contenders of one contest across builds and runs, and finds their common baseline."""

from dataclasses import dataclass

from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView, Contest, nanoseconds
from permbench.results.cases import Case, Kernel, StoreLimit
from permbench.results.model import BASELINE, Measurement


@dataclass(frozen=True, eq=False)
class Standing:
    """One contender in one build, as a row of a ranking."""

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
        """Whether it produces one permutation at a time, as opposed to a block of them."""
        return not isinstance(self.case, Kernel | StoreLimit)

    @property
    def seconds(self) -> Estimate:
        return self.view.time(self.measurement)

    @property
    def nanoseconds(self) -> Estimate:
        """The time for one permutation or call."""
        return nanoseconds(self.seconds, self.measurement.case)

    def over(self, bottom: "Standing") -> Estimate | None:
        """Returns its time over that of `bottom`, or None if either has no time."""
        if self.measurement is bottom.measurement:
            return Estimate.point(1)
        return self.view.figures(self.measurement).over(bottom.view.figures(bottom.measurement))


def ranked(views: list[BuildView], contest: Contest) -> list[Standing]:
    """Returns every build's enumerations in that contest, fastest first."""
    standings = [Standing(view, measurement) for view in views for measurement in view.at(contest)]
    return sorted(standings, key=lambda standing: standing.nanoseconds.value)


def baseline(standings: list[Standing]) -> Standing | None:
    """Returns the first standing that is std::next_permutation. In a ranked list, that is the build
    in which it is fastest."""
    return next((standing for standing in standings if standing.name == BASELINE), None)


def shown(standings: list[Standing]) -> list[tuple[BuildView, Measurement]]:
    """Returns the standings in the form that render.notes takes for the notes under a table."""
    return [(standing.view, standing.measurement) for standing in standings]
