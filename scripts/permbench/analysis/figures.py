"""Turns a benchmark's samples into its time and its cycles. Every sample counts."""

from statistics import fmean

from permbench.analysis import statistics
from permbench.analysis.statistics import Estimate, Mean, Rounds
from permbench.results.model import ALONE, Measurement, Run


class Figures:
    """The rounds of one measurement, in `seconds` and in `cycles`, and the load that they met.

    `shared` is the part of the run's time in which another thread shared the core, and `was_alone`
    says that this was next to never. `cycles` and `shared` are None if the probes cannot tell.
    """

    def __init__(self, timed: Measurement, run: Run) -> None:
        self._run, probes = run, run.probes
        self.seconds = Rounds.of(timed.samples_s, timed.layouts, trimmed=0)
        self.cycles: Rounds | None = None
        self.shared: float | None = None
        self.was_alone, self.load_factor = False, (probes and probes.load_factor) or 1
        if probes and not probes.problem and timed.clocks_ghz:
            rounds = zip(timed.samples_s, timed.clocks_ghz, strict=False)
            cycles = [seconds * 1e9 * fmean(clocks_ghz) for seconds, clocks_ghz in rounds]
            self.cycles, self.shared = Rounds.of(cycles, timed.layouts, trimmed=0), probes.shared
            self.was_alone = probes.share_alone >= ALONE and all(
                probes.is_alone(width) for widths in timed.widths for width in widths
            )

    @property
    def comparable_cycles(self) -> Rounds | None:
        """The cycles, if they can be set against another run's. That needs `load_factor`."""
        return None if self.shared is None else self.cycles

    @property
    def time(self) -> Estimate:
        """The time in seconds."""
        return statistics.figure(self.seconds)

    def log_over(self, bottom: "Figures") -> Mean | None:
        """Returns the logarithm of this time over `bottom`'s, or None if either has no time."""
        top, below = self.seconds, bottom.seconds
        if not (top.logs and below.logs):
            return None
        # Pairing cancels the load that both met. Within a run, equally many rounds are the same.
        is_alike = (top.logs.keys(), top.layouts) == (below.logs.keys(), below.layouts)
        if is_alike and self._run is bottom._run:
            return statistics.paired(top, below)
        return statistics.unpaired(top.mean(), below.mean())

    def over(self, bottom: "Figures") -> Estimate | None:
        """Returns the ratio whose logarithm `log_over` gives, with its 95% interval."""
        log_ratio = self.log_over(bottom)
        return log_ratio.estimate() if log_ratio else None
