"""Chooses which of a benchmark's samples count, by what the probes read around each one.

A busy sibling thread can double a time. So, where samples can be spared, only those count that had
the core alone. See "Probes" in docs/method.md.
"""

import math
import statistics as plain_statistics
from collections import defaultdict

from permbench.analysis import statistics
from permbench.analysis.statistics import Estimate, Mean, Rounds
from permbench.results.model import Measurement, Method, Probes, Run

_MANY_RUNS = 32  # with fewer whole runs than this, none can be spared, whatever the load


class Figures:
    """The rounds of one measurement, in each selection that a figure can be made from.

    `plain` has the seconds of all rounds. `alone` has the seconds of the samples that had the core
    alone, and `cycles` has their cycles. Those two are None unless every layout had such a sample,
    because leaving a layout out would bias the figure. `was_shared` says that they are None
    although the probes worked.

    `printed` is the selection behind the time that is shown. It is `alone` if that exists, except
    for a measurement of only a few whole runs. `includes_load` says that it may hold samples from a
    shared core.
    """

    def __init__(self, timed: Measurement, probes: Probes | None) -> None:
        self.plain = Rounds.of(timed.samples_s, timed.layouts)
        alone, cycles = Rounds({}, timed.layouts), Rounds({}, timed.layouts)
        rounds = zip(timed.samples_s, timed.bursts, timed.clocks_ghz, timed.widths, strict=False)
        for index, (round_s, *readings) in enumerate(rounds):
            # A round can have several samples, each stored as a share of the round's time. The
            # median of those that had the core alone stands for the round.
            alone_logs = [
                (math.log(round_s * share), math.log(round_s * share * 1e9 * gigahertz))
                for share, gigahertz, width in zip(*readings, strict=True)
                if probes and probes.is_alone(width)
            ]
            if alone_logs:
                medians = map(plain_statistics.median, zip(*alone_logs, strict=True))
                alone.logs[index], cycles.logs[index] = medians
        is_enough = bool(alone.logs) and alone.by_layout().keys() == self.plain.by_layout().keys()
        self.alone = alone if is_enough else None
        self.cycles = cycles if is_enough else None
        self.was_shared = bool(probes and not probes.problem and timed.widths and not is_enough)
        is_few = timed.method is Method.WHOLE and len(timed.samples_s) < _MANY_RUNS
        self.printed = self.plain if is_few or not is_enough else alone
        widths = [width for round_widths in timed.widths for width in round_widths]
        was_always_alone = is_enough and probes and all(map(probes.is_alone, widths))
        self.includes_load = self.printed is self.plain and not was_always_alone

    def include_load(self) -> None:
        """Makes the printed time use all rounds, whether or not the core was shared."""
        self.printed, self.includes_load = self.plain, True

    @property
    def time(self) -> Estimate:
        """The time that is printed, in seconds."""
        return statistics.figure(self.printed)

    def log_over(self, bottom: "Figures") -> Mean | None:
        """Returns the logarithm of this printed time over that of `bottom`, or None if either has
        no time. Both must be from one run."""
        top, below = self.printed, bottom.printed
        if not (top.logs and below.logs):
            return None
        # Pairing cancels drift, but needs the same rounds and layouts on both sides. Within a run,
        # equally many rounds are the same rounds.
        has_same_rounds = len(self.plain.logs) == len(bottom.plain.logs)
        if has_same_rounds and top.by_layout().keys() == below.by_layout().keys():
            return statistics.paired_difference(top, below)
        return statistics.weighted([(1, top.mean()), (-1, below.mean())])

    def over(self, bottom: "Figures") -> Estimate | None:
        """Returns the ratio whose logarithm `log_over` gives, with its 95% interval."""
        log_ratio = self.log_over(bottom)
        return log_ratio.estimate() if log_ratio else None


def figures_of_run(run: Run) -> dict[int, Figures]:
    """Returns the figures of all the run's measurements, keyed by the id() of the measurement.

    If one time includes the load, so do all its rivals, which are the times that it is compared
    with. Otherwise the load would look like a difference between them.
    """
    by_id = {id(row): Figures(row, run.probes) for row in run.all_measurements()}
    in_grid = [row for cell in run.cells for row in cell.rows + cell.whole_rows] + run.unoptimised
    rivals = defaultdict(list)
    for row in run.timed():
        rivals[row.case.contest].append(by_id[id(row)])
    for row in in_grid:
        rivals[row.case.conditions, row.method].append(by_id[id(row)])
    for group in rivals.values():
        if any(rival.includes_load and rival.plain.logs for rival in group):
            for rival in group:
                rival.include_load()
    return by_id
