"""Two of permbench's own runs, benchmark by benchmark, with the machine's speed taken out."""

import math
import statistics as plain_statistics
from dataclasses import dataclass

from permbench.analysis import bursts, statistics
from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView
from permbench.results.model import Case, Measurement

LARGEST_DRIFT = 2.5  # more is no machine's mood, and stays in the ratios
_KIND_OF_LOAD = 1.02  # equally heavy loads of different kinds move a contender this much
_SENSITIVITY_RANGE = 0.3  # a contender feels load from 0.7 to 1.3 times as much as the yardsticks


@dataclass(frozen=True)
class _Side:
    view: BuildView
    by_case: dict[Case, Measurement]

    @staticmethod
    def of(view: BuildView) -> "_Side":
        timed = view.enumerations + view.operations
        return _Side(view, {each.case: each for each in timed if min(each.samples_s) > 0})

    def against(self, case: Case, marks: list[Case]) -> list[float]:
        """Each round's time over that round's yardsticks, in the seconds of a usual round."""
        middles = {mark: plain_statistics.median(self.by_case[mark].samples_s) for mark in marks}
        rounds = zip(
            self.by_case[case].samples_s,
            *(self.by_case[mark].samples_s for mark in marks),
            strict=False,
        )
        return [
            time
            / plain_statistics.median(
                [x / m for x, m in zip(others, middles.values(), strict=True)] or [1]
            )
            for time, *others in rounds
        ]


class BuildPair:
    def __init__(self, old: BuildView, new: BuildView) -> None:
        self.label = new.label
        self._old, self._new = _Side.of(old), _Side.of(new)
        self.cases = [case for case in self._old.by_case if case in self._new.by_case]
        marks = [case for case in self.cases if case.is_yardstick]
        shifts = [self._shift(case) for case in marks]
        self.drift = math.exp(plain_statistics.median(shifts)) if shifts else None
        self.corrected = self.drift is not None and 1 / LARGEST_DRIFT <= self.drift <= LARGEST_DRIFT
        self._marks = marks if self.corrected else []
        floors = map(self._shift_of_floor, self._marks)
        found = [shift for shift in floors if not math.isnan(shift)]
        self._floor_shift = (
            plain_statistics.median(found) if found else math.nan if self._marks else 0
        )

    def _shift(self, case: Case) -> float:
        old, new = (
            plain_statistics.median(side.by_case[case].samples_s) for side in (self._old, self._new)
        )
        return math.log(new / old)

    def _shift_of_floor(self, case: Case) -> float:
        old, new = (side.view.lone_floor(side.by_case[case]) for side in (self._old, self._new))
        return new - old

    def _of_floors(self, case: Case, alpha: float) -> Estimate | None:
        value = self._shift_of_floor(case) - self._floor_shift
        if math.isnan(value):
            return None
        sides = [side.view.bursts_of(side.by_case[case]) for side in (self._old, self._new)]
        margin = bursts.floor_margin(*sides, alpha=alpha) + sum(side.doubt for side in sides)
        return statistics.from_logs(value, value - margin, value + margin, 1 - alpha)

    def ratio(self, case: Case, alpha: float) -> tuple[Estimate, str]:
        """New over old, and what it is the ratio of."""
        if found := self._of_floors(case, alpha):
            return found, "undisturbed"
        marks = [mark for mark in self._marks if mark != case]
        old, new = (side.against(case, marks) for side in (self._old, self._new))
        drift = self.drift if self.corrected and self.drift else 1
        ratio = statistics.unpaired_ratio(old, new, alpha) or Estimate.alone(
            math.exp(self._shift(case))
        )
        # The more the load differed, the less the yardsticks say of any one contender.
        allowance = max(drift, 1 / drift) ** _SENSITIVITY_RANGE * (
            _KIND_OF_LOAD if self._marks else 1
        )
        return ratio.times(1 / drift).widened(allowance), "typical"
