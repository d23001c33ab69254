"""Plants a slowdown in a stored run."""

from dataclasses import replace

from permbench.results.cases import Outsider
from permbench.results.model import Run


def library_of(run: Run) -> set[str]:
    return {each.case.name for each in run.timed() if not isinstance(each.case, Outsider)}


def slowed(run: Run, factor: float) -> Run:
    """All the library's generators at once. Samples are stored relative to their round's time."""
    names = library_of(run)

    def scaled(times_s: list[float], name: str) -> list[float]:
        return [factor * time for time in times_s] if name in names else times_s

    measurements = [
        replace(each, samples_s=scaled(each.samples_s, each.case.name)) for each in run.measurements
    ]
    return replace(run, measurements=measurements)
