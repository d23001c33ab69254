"""The estimator: from a benchmark's samples and the probes' readings to its figures."""

import math
import statistics as plain_statistics

from permbench.analysis import statistics
from permbench.analysis.statistics import Estimate, Mean, Rounds
from permbench.results.model import Measurement, Method, Probes

_MANY_RUNS = 32  # of fewer whole runs, none can be spared


class Figures:
    """`plain` has the seconds of all rounds. `alone` has those of the samples that had the core
    alone, and `cycles` their cycles; both are None unless every layout had some. The printed time
    is from `alone` if there is one, except that a few whole runs all count, whatever the load.
    `with_load` asks for all of them in any case."""

    def __init__(self, of: Measurement, probes: Probes | None, *, with_load: bool = False) -> None:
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
        is_few = of.method is Method.WHOLE and len(of.samples_s) < _MANY_RUNS
        self.printed = self.plain if with_load or is_few or not enough else alone
        widths = [width for of_round in of.widths for width in of_round]
        was_always_alone = enough and probes and all(map(probes.is_alone, widths))
        self.includes_load = with_load or (self.printed is self.plain and not was_always_alone)

    @property
    def time(self) -> Estimate:
        """The one that is printed."""
        return statistics.figure(self.printed)

    def log_over(self, bottom: "Figures") -> Mean | None:
        """Of the ratio of two times from one run. If either includes the load, both do."""
        is_plain = self.printed is self.plain or bottom.printed is bottom.plain
        top, below = (each.plain if is_plain else each.printed for each in (self, bottom))
        if not (top.logs and below.logs):
            return None
        pairs = top.over(below)
        kept = pairs.by_layout()
        # Pairing drops the rounds that only one had alone. It may drop half.
        keeps_enough = all(2 * len(kept[at]) >= len(logs) for at, logs in top.by_layout().items())
        if keeps_enough and len(self.plain.logs) == len(bottom.plain.logs):
            return pairs.mean()
        return statistics.weighted([(1, top.mean()), (-1, below.mean())])

    def over(self, bottom: "Figures") -> Estimate | None:
        log = self.log_over(bottom)
        return log.estimate() if log else None
