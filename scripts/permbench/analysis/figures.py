"""The estimator: from a benchmark's samples and the probes' readings to its figures."""

import math
import statistics as plain_statistics

from permbench.analysis import statistics
from permbench.analysis.statistics import Estimate, Mean, Rounds
from permbench.results.model import Measurement, Probes


class Figures:
    """`plain` has the seconds of all rounds. `alone` has those of the samples that had the core
    alone, and `cycles` their cycles; both are None unless every layout had some."""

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
        enough = bool(alone.logs) and alone.by_layout().keys() == self.plain.by_layout().keys()
        self.alone = alone if enough else None
        self.cycles = cycles if enough else None
        self.was_shared = bool(probes and not probes.problem and of.widths and not enough)

    @property
    def time(self) -> Estimate:
        """The one that is printed."""
        return statistics.figure(self.alone or self.plain)

    def log_over(self, bottom: "Figures") -> Mean | None:
        """Of the ratio of the times of two benchmarks that took the same rounds, like with like."""
        if not (self.alone and bottom.alone):
            pairs = self.plain.over(bottom.plain)
            return pairs.mean() if pairs.logs else None
        pairs = self.alone.over(bottom.alone)
        kept = pairs.by_layout()
        # Pairing drops the rounds that only one had alone. It may drop half.
        if all(2 * len(kept[at]) >= len(logs) for at, logs in self.alone.by_layout().items()):
            return pairs.mean()
        return statistics.weighted([(1, self.alone.mean()), (-1, bottom.alone.mean())])

    def over(self, bottom: "Figures") -> Estimate | None:
        log = self.log_over(bottom)
        return log.estimate() if log else None
