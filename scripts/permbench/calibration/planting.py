"""Plants a slowdown in a stored run, by scaling its samples."""

from dataclasses import replace

from permbench.results.cases import Outsider
from permbench.results.model import Run


def library_of(run: Run) -> set[str]:
    """Returns the names of the run's benchmarks that time libperm. The others, such as peers, are
    what `compare` and `history` use to detect load, so they must stay as they are."""
    return {timing.case.name for timing in run.timed() if not isinstance(timing.case, Outsider)}


def slowed(run: Run, factor: float) -> Run:
    """Returns a copy of the run in which all of libperm's benchmarks take `factor` times as long.
    Only each round's time is scaled, because the samples within a round are stored relative to
    it."""
    names = library_of(run)

    def scaled(times_s: list[float], name: str) -> list[float]:
        return [factor * time for time in times_s] if name in names else times_s

    measurements = [
        replace(timing, samples_s=scaled(timing.samples_s, timing.case.name))
        for timing in run.measurements
    ]
    return replace(run, measurements=measurements)
