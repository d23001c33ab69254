"""The benchmarks of a stored result, with their mean in each unit that `compare` can go by."""

import functools
import math
from dataclasses import dataclass
from enum import StrEnum

from permbench.analysis.figures import Figures
from permbench.analysis.series import typical_s
from permbench.analysis.statistics import FEWEST_UNPAIRED, Mean, Rounds
from permbench.results.common import Result, Series
from permbench.results.load import series_of


class Unit(StrEnum):
    CYCLES = "cycles"
    CPU = "CPU time"
    SECONDS = "seconds"


@dataclass(frozen=True)
class Stored:
    """One benchmark of one result. Only permbench's own runs have `figures`."""

    series: Series
    figures: Figures | None

    @property
    def timing(self) -> str:
        """Either "whole" or "estimate". It is empty for another tool's file, which does not say."""
        return self.series.measurement.method.word if self.series.measurement else ""

    @property
    def items(self) -> int:
        return self.series.measurement.case.items if self.series.measurement else 1

    @property
    def shows_load(self) -> bool:
        return self.series.measurement.case.shows_load if self.series.measurement else False

    @property
    def is_by_wall_clock(self) -> bool:
        timed = self.series.measurement
        return not timed or timed.is_by_wall_clock

    @functools.cached_property
    def on_cpu(self) -> "Stored":
        return Stored(self.series.on_cpu or self.series, None)

    @property
    def seconds(self) -> float | None:
        return self.figures.time.value if self.figures else typical_s(self.series)

    @property
    def samples_s(self) -> list[float]:
        """The samples or, if there are none, the file's summary as a single sample."""
        return self.series.samples_s or [self.series.summary_s or 0]

    @functools.cached_property
    def cycles(self) -> Mean | None:
        """Returns the mean logarithm of the cycles, if there are enough samples of them."""
        rounds = self.figures and self.figures.comparable_cycles
        return rounds.mean() if rounds and len(rounds.logs) >= FEWEST_UNPAIRED else None

    @functools.cached_property
    def plain(self) -> Mean:
        """Returns the mean logarithm of the time.

        With too few samples it uses the file's mean and deviation. Without those it has no
        variance, and so gives no interval.
        """
        samples, spread = self.series.samples_s, self.series.spread
        if len(samples) >= FEWEST_UNPAIRED:
            # A zero has no logarithm, so the least other sample stands in until it is trimmed.
            least = min(filter(None, samples), default=1)
            rounds = Rounds.of([sample or least for sample in samples])
            return (self.figures.seconds if self.figures else rounds).mean()
        return Mean.of_spread(spread) if spread else Mean(math.log(self.seconds or 1))

    def mean(self, unit: Unit) -> Mean | None:
        if unit is Unit.CYCLES:
            return self.cycles
        entry = self.on_cpu if unit is Unit.CPU else self
        return entry.plain if entry.seconds else None


def benchmarks_of(result: Result, *, name_builds: bool) -> dict[str, Stored]:
    run = result.run
    entries = {}
    for series in series_of(run, name_builds=name_builds) if run else result.series:
        measurement = series.measurement if series.samples_s else None
        entries[series.name] = Stored(
            series, Figures(measurement, run) if run and measurement else None
        )
    return entries
