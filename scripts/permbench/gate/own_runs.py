"""Two of permbench's own runs, benchmark by benchmark, with the machine's speed taken out."""

import math
import statistics as plain_statistics
from dataclasses import dataclass, replace

import numpy as np

from permbench.analysis import agreement, blend, bursts, statistics
from permbench.analysis.machine_speed import LARGEST_DRIFT
from permbench.analysis.statistics import Estimate
from permbench.analysis.view import BuildView
from permbench.results.model import GOOGLE_BENCHMARK, LIMIT_FORM, Build, Case, Measurement

_KIND_OF_LOAD = 1.02  # equally heavy loads of different kinds move a contender this much
_OWN_CHANGE = 0.1
_SENSITIVITY_RANGE = 0.3  # a contender feels load from 0.7 to 1.3 times as much as the yardsticks
# Unchanged code moves less than this between two runs, 99 times in 100.
_MOST_FLOOR_DRIFT, _MOST_TYPICAL_DRIFT = 1.15, 1.5


@dataclass(frozen=True)
class _Side:
    view: BuildView
    by_case: dict[Case, Measurement]

    @staticmethod
    def of(view: BuildView) -> "_Side":
        timed = view.enumerations + view.operations
        return _Side(view, {each.case: each for each in timed if min(each.samples_s) > 0})

    def whole_over_slices(self, case: Case) -> Estimate | None:
        for check in self.view.run.whole_runs:
            is_its = (check.build, check.case, check.tool) == (
                self.view.index,
                case,
                GOOGLE_BENCHMARK,
            )
            if is_its and check.samples_s:
                return agreement.of(check).ratio
        return None


def _toolchain(build: Build) -> tuple[str, str, list[str], list[str]]:
    """The project's own flags count too, since a commit can change them."""
    return build.label, build.cpp_compiler, build.timed_flags, build.timed_cpp_flags


class BuildPair:
    def __init__(self, old: BuildView, new: BuildView) -> None:
        self.label = new.label
        self._old, self._new = _Side.of(old), _Side.of(new)
        self.cases = [case for case in self._old.by_case if case in self._new.by_case]
        marks = [case for case in self.cases if case.is_yardstick]
        if old.build.isa != new.build.isa:  # the store limit takes the kernel's width
            marks = [case for case in marks if case.form != LIMIT_FORM]
        shifts = [self._shift(case) for case in marks]
        self.drift = math.exp(plain_statistics.median(shifts)) if shifts else None
        # Another compiler or flag changes the yardsticks too, so they no longer tell the load.
        self.rebuilt = _toolchain(old.build) != _toolchain(new.build)
        self._unexplained = shifts if self.rebuilt else []
        is_credible = self.drift is not None and 1 / LARGEST_DRIFT <= self.drift <= LARGEST_DRIFT
        self.corrected = is_credible and not self.rebuilt
        self._drift = math.log(self.drift) if self.drift and self.corrected else 0
        self._marks = [case for case in marks if self.corrected and self._follows_drift(case)]
        sides = [[side.by_case[case] for case in self.cases] for side in (self._old, self._new)]
        rows, points = blend.laid_out(list(enumerate(sides)))
        self._blended = blend.against(rows, {case: rows[case] for case in self._marks}, points)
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

    def _follows_drift(self, case: Case) -> bool:
        """A yardstick that does not has changed itself, as when its library is upgraded."""
        return abs(self._shift(case) - self._drift) <= abs(self._drift) + _OWN_CHANGE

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

    def _if_it_was_load(self, ratio: Estimate, most: float) -> Estimate:
        """Stretches the interval to what it would be, had load moved any one yardstick."""
        if not ratio.level:
            return ratio
        drifts = np.clip(np.exp([0, *self._unexplained]), 1 / most, most).tolist()
        return replace(ratio, low=ratio.low / max(drifts), high=ratio.high / min(drifts))

    def excess_of_whole_run(self, case: Case) -> float | None:
        """How much longer the new whole run took than its slices say, if that is clear and new."""
        old, new = (side.whole_over_slices(case) for side in (self._old, self._new))
        excess = new.times(1 / old.value) if new and old else new
        if excess and excess.value > 1 and agreement.verdict_of(excess) == agreement.DISAGREE:
            return excess.value
        return None

    def ratio(self, case: Case, alpha: float) -> tuple[Estimate, str]:
        """New over old, and what it is the ratio of."""
        if found := self._of_floors(case, alpha):
            return self._if_it_was_load(found, _MOST_FLOOR_DRIFT), "undisturbed"
        old, new = (np.exp(each).tolist() for each in self._blended[case].rounds)
        ratio = statistics.unpaired_ratio(old, new, alpha) or Estimate.alone(
            math.exp(self._shift(case) - self._drift)
        )
        # The more the load differed, the less the yardsticks say of any one contender.
        allowance = math.exp(abs(self._drift) * _SENSITIVITY_RANGE)
        ratio = ratio.widened(allowance * (_KIND_OF_LOAD if self._marks else 1))
        return self._if_it_was_load(ratio, _MOST_TYPICAL_DRIFT), "typical"
