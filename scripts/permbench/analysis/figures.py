"""The estimator: from a benchmark's samples and the probes' readings to its figures."""

import math
import statistics as plain_statistics

from permbench.analysis import statistics
from permbench.analysis.statistics import FEWEST_UNPAIRED, Estimate, Rounds
from permbench.results.model import Measurement, Probes


def _are_enough(some: Rounds, among: Rounds) -> bool:
    """Each layout needs a few rounds, or half of them where it had no more."""
    found = some.by_layout()
    return bool(found) and all(
        len(found[layout]) >= min(FEWEST_UNPAIRED, len(logs) / 2)
        for layout, logs in among.by_layout().items()
    )


class Figures:
    """`plain` has the seconds of all rounds. `alone` has those of the samples that had the core
    alone, and `cycles` their cycles; both are None if there were too few."""

    def __init__(self, of: Measurement, probes: Probes | None) -> None:
        self.plain = Rounds.of(of.samples_s, of.layouts)
        alone, cycles = Rounds({}, of.layouts), Rounds({}, of.layouts)
        rounds = zip(of.samples_s, of.bursts, of.clocks_ghz, of.widths, strict=False)
        for index, (round_s, *readings) in enumerate(rounds):
            clean = [
                (math.log(round_s * share), math.log(round_s * share * 1e9 * gigahertz))
                for share, gigahertz, width in zip(*readings, strict=True)
                if probes and probes.is_alone(width)
            ]
            if clean:
                middles = map(plain_statistics.median, zip(*clean, strict=True))
                alone.logs[index], cycles.logs[index] = middles
        enough = _are_enough(alone, self.plain)
        self.alone = alone if enough else None
        self.cycles = cycles if enough else None
        self.was_shared = bool(probes and not probes.problem and of.widths and not enough)

    @property
    def time(self) -> Estimate:
        """The one that is printed."""
        return statistics.figure(self.alone or self.plain)

    def over(self, bottom: "Figures") -> Estimate | None:
        """The ratio of the times of two benchmarks that took the same rounds, like with like."""
        if not (self.alone and bottom.alone):
            return statistics.paired_ratio(self.plain, bottom.plain)
        if _are_enough(self.alone.over(bottom.alone), self.plain):
            return statistics.paired_ratio(self.alone, bottom.alone)
        return statistics.unpaired_ratio(self.alone.mean(), bottom.alone.mean())
