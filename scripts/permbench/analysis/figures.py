"""The estimator: from a benchmark's samples and the probes' readings to its figures."""

import math
import statistics as plain_statistics
from collections import defaultdict

from permbench.analysis import statistics
from permbench.analysis.statistics import Estimate, Mean, Rounds
from permbench.results.model import Measurement, Method, Probes, Run

_MANY_RUNS = 32  # of fewer whole runs, none can be spared


class Figures:
    """`plain` has the seconds of all rounds. `alone` has those of the samples that had the core
    alone, and `cycles` their cycles; both are None unless every layout had some. The printed time
    is from `alone` if there is one, except that a few whole runs all count, whatever the load."""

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
        is_few = of.method is Method.WHOLE and len(of.samples_s) < _MANY_RUNS
        self.printed = self.plain if is_few or not enough else alone
        widths = [width for of_round in of.widths for width in of_round]
        was_always_alone = enough and probes and all(map(probes.is_alone, widths))
        self.includes_load = self.printed is self.plain and not was_always_alone

    def include_load(self) -> None:
        """Makes all rounds count."""
        self.printed, self.includes_load = self.plain, True

    @property
    def time(self) -> Estimate:
        """The one that is printed."""
        return statistics.figure(self.printed)

    def log_over(self, bottom: "Figures") -> Mean | None:
        """The logarithm of the ratio of two printed times from one run."""
        top, below = self.printed, bottom.printed
        if not (top.logs and below.logs):
            return None
        has_same_rounds = len(self.plain.logs) == len(bottom.plain.logs)
        if has_same_rounds and top.by_layout().keys() == below.by_layout().keys():
            return statistics.paired_difference(top, below)
        return statistics.weighted([(1, top.mean()), (-1, below.mean())])

    def over(self, bottom: "Figures") -> Estimate | None:
        log = self.log_over(bottom)
        return log.estimate() if log else None


def of_run(run: Run) -> dict[int, Figures]:
    """By the id of each measurement. Where one time includes the load, so do all that it is
    compared with: a time with load must never stand against one without."""
    found = {id(each): Figures(each, run.probes) for each in run.all_measurements()}
    in_grid = [row for cell in run.cells for row in cell.rows + cell.whole_rows] + run.unoptimised
    rivals = defaultdict(list)
    for each in run.timed():
        rivals[each.case.contest].append(found[id(each)])
    for each in in_grid:
        rivals[each.case.generator.partition(":")[2], each.method].append(found[id(each)])
    for figures in rivals.values():
        if any(each.includes_load and each.plain.logs for each in figures):
            for rival in figures:
                rival.include_load()
    return found
