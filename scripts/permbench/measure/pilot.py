"""Forecasts how long a job takes. That sets the length of its samples and its share of the turns,
and tells the user how long to wait. No forecast becomes a result."""

import math
import statistics
from dataclasses import replace

from permbench.errors import PermbenchError, tell
from permbench.measure.harness import Harness, time_request
from permbench.measure.job import SAMPLE_S, Job
from permbench.results.cases import CandidateCase, Case, Pruned
from permbench.system import facilities
from permbench.text import duration_text

LONG_RUN_S = 3600
LONGEST_RUN_S = 30 * 86400
SMALLER_RUN = "choose a smaller -n or a narrower --filter"
_LOOK_EVERY_S = 0.001
_WORTH_ANNOUNCING_S = 30


def _trial_s(job: Job, harness: Harness, case: Case, expected_s: float = 0) -> float:
    """Returns the time of one run of the case, and marks the job if it waits."""
    call = harness.call(time_request(case, 1), expected_s)
    while not (sample := call.run_for(_LOOK_EVERY_S)):
        pass
    if job.waits_again(sample) or call.waits:
        job.mark_as_waiting()
    return sample.real_s if job.measurement.waits else sample.cpu_s


def _expect(job: Job, seconds: float) -> None:
    job.expected_s = seconds
    job.measurement.iterations = math.ceil(job.asked.threads * SAMPLE_S / seconds)


def forecast(job: Job, harness: Harness, own_work_s: float = 0) -> None:
    """Sets the job's expected time from runs at a small n. They leave out a user's workload, whose
    cost is `own_work_s`."""
    job.needs_all_cores = job.asked.threads > 1
    if (job.has_own_work or isinstance(job.asked, CandidateCase)) and not facilities.has_proc():
        job.mark_as_waiting()  # nothing would show it if the user's code did wait
    if isinstance(job.asked, Pruned):  # at worst it skips nothing
        _expect(job, own_work_s)
        return
    case = replace(job.asked, workload="barrier") if job.has_own_work else job.asked
    case = replace(case, n=case.short_n, threads=1)
    harness.warm_up()  # which may itself wait
    short_s = statistics.median(_trial_s(job, harness, case) for _ in range(3))
    _expect(job, short_s * job.asked.items / case.items + own_work_s)


def forecast_search(job: Job, harness: Harness) -> None:
    """Sets the expected time of a pruned search. Only a whole run shows how much it skips, so this
    can take long."""
    harness.warm_up()
    _expect(job, _trial_s(job, harness, job.asked, job.asked.n * job.expected_s))


def announce(total_s: float, remedy: str, opening: str) -> None:
    """Tells the user how long the work will take, or refuses it if that is far too long. `remedy`
    says how to shorten it, and `opening` has the words before the duration."""
    if total_s > LONGEST_RUN_S:
        raise PermbenchError(
            f"this run would take about {duration_text(total_s)}, and the limit is "
            f"{LONGEST_RUN_S // 3600} hours; {remedy}"
        )
    if total_s > LONG_RUN_S:
        tell(
            f"warning: this run will take about {total_s / 3600:.1f} hours; "
            f"Ctrl-C stops it, or {remedy}"
        )
    elif total_s:
        tell(f"{opening} {duration_text(total_s)}")


def announce_if_long(total_s: float, remedy: str, opening: str) -> None:
    """Works like `announce`, for a command that is usually over in a moment."""
    if total_s > _WORTH_ANNOUNCING_S:
        announce(total_s, remedy, opening)
