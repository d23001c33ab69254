"""Counts one iteration of a benchmark by function: of a user's program, or of the generators."""

import os

from permbench.errors import PermbenchError
from permbench.measure.counting import loops
from permbench.measure.counting.loops import Loop
from permbench.measure.harness import time_request
from permbench.measure.job import Job
from permbench.measure.suite_jobs import SuiteJob
from permbench.measure.suite_pass import LOG_ATTEMPTS, Pass, wait_for
from permbench.measure.user_program import selecting
from permbench.results.cases import Operation
from permbench.system import process

_LEAST_S = 0.1  # under Valgrind, which is a few milliseconds of the program's own time
_ALIKE = 1.3  # short samples of one benchmark lie within this factor of each other
_CALLS = 1000  # of an operation


def needs_predecessors(job: SuiteJob) -> bool:
    """Whether the benchmark does something else by itself than it did after those before it."""
    flags = [job.survey.length_flag, selecting([job.listed])]
    with Pass(job.survey.program, 0, flags, is_held=False, expected_s={}, variables={}) as run:
        while not run.is_over:
            wait_for([run], lambda: None)
    ratios = (sample.report.cpu_s / job.first.report.cpu_s for sample in run.samples)
    return not any(1 / _ALIKE < ratio < _ALIKE for ratio in ratios)


def of_suite_job(job: SuiteJob, limit_s: float, *, with_predecessors: bool) -> Loop:
    """Valgrind translates the code during the first repetition, which can then end after a single
    cold iteration. So a second is counted, unless the author has fixed the iterations."""
    program, samples = job.survey.program, job.survey.samples
    place = next(index for index, sample in enumerate(samples) if sample is job.first)
    names = [sample.report.name for sample in samples]
    if job.listed in names[place + 1 :]:
        raise PermbenchError("a later benchmark has the same name")
    earlier = [
        name for name in names[:place] if with_predecessors and name not in job.survey.crashed
    ]
    flags = [
        selecting([*earlier, job.listed]), f"--benchmark_min_time={_LEAST_S}",
        f"--benchmark_repetitions={1 if '/iterations:' in job.listed else 2}",
        "--benchmark_list_tests=false", f"--benchmark_out={os.devnull}",
    ]  # fmt: skip
    environment = program.environment(0) | LOG_ATTEMPTS
    return loops.count(
        program.command(0, *flags),
        lambda command: process.run_to_files(command, environment, program.cwd, limit_s),
        job.listed,
    )


def of_job(job: Job, limit_s: float) -> Loop:
    """Counts a whole run at a small n. One before it builds libperm's tables."""
    case = job.at(job.asked.counted_n).asked
    requests = 2 * f"{time_request(case, _CALLS if isinstance(case, Operation) else 1)}\n"
    return loops.count(
        job.launcher.command(0, job.extras),
        lambda command: process.run(
            command, timeout=limit_s, feed=requests.encode(), environment=LOG_ATTEMPTS
        ),
    )
