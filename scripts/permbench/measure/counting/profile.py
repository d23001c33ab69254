"""The counts of one whole run, as perf or Valgrind gives them."""

from dataclasses import dataclass, field
from pathlib import Path

from permbench.measure.job import Job
from permbench.results.model import Counts


@dataclass(frozen=True)
class Profile:
    """The result of counting one job."""

    counts: Counts
    permutations: int
    # How often each instruction ran, by file and address. Only Valgrind fills this in.
    executed: dict[tuple[Path, int], int] = field(default_factory=dict)


def profile_of(job: Job, source: str, totals: dict[str, float]) -> Profile:
    """Turns the totals of the job's whole run into counts per permutation."""
    case, build = job.measurement.case, job.launcher.build.label
    rates = {event: total / case.items for event, total in totals.items()}
    return Profile(Counts(case.generator, build, case.n, source, **rates), case.items)
