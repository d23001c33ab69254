"""permbench explain --program: counts a user's benchmarks by function, in one build or in two."""

from argparse import Namespace
from contextlib import ExitStack
from multiprocessing.pool import ThreadPool
from pathlib import Path

from permbench.commands.subjects import UserPrograms, built
from permbench.commands.workshop import scheduler_for, scratch_folder
from permbench.errors import DONE, FAILED, PermbenchError, tell
from permbench.measure.counting import benchmarks
from permbench.measure.counting.loops import Loop
from permbench.measure.suite import Suite
from permbench.measure.suite_jobs import SuiteJob
from permbench.measure.user_program import UserProgram
from permbench.render import explanation, functions
from permbench.render.functions import Counted
from permbench.results.names import former_names
from permbench.system import files, machine, process

_LIMIT_S = 600  # for one benchmark


def _builds(arguments: Namespace, scratch: Path, stack: ExitStack) -> list[list[UserProgram]]:
    """Returns the programs of the new build, after those of the old one if there is one."""
    if not arguments.build:
        sides = filter(None, [list(map(Path, arguments.generator)), arguments.program])
        words = arguments.program_arguments
        return [[UserProgram(path, words, scratch) for path in paths] for paths in sides]
    builder = UserPrograms(arguments, arguments.cc, arguments.cflags)
    revisions = [*filter(None, [arguments.base]), None]
    return [
        stack.enter_context(built(builder, revision, scratch, is_base=bool(revision)))
        for revision in revisions
    ]


def _lined_up(builds: list[dict[str, SuiteJob]]) -> dict[str, list[SuiteJob]]:
    """Returns the jobs of each benchmark that all builds have."""
    *olds, new = builds
    if not olds:
        return {name: [job] for name, job in new.items()}
    old_names = former_names(olds[0], new)
    if not old_names:
        raise PermbenchError("none of those benchmarks is in both builds")
    return {name: [olds[0][old_names[name]], new[name]] for name in new if name in old_names}


def _loop(job: SuiteJob, *, with_predecessors: bool) -> Loop | PermbenchError:
    try:
        if error := job.survey.crashed.get(job.listed) or job.first.report.error:
            raise PermbenchError(str(error))
        return benchmarks.of_suite_job(job, _LIMIT_S, with_predecessors=with_predecessors)
    except PermbenchError as failure:
        return failure


def _counted(chosen: dict[str, list[SuiteJob]]) -> list[Counted]:
    """Benchmarks that depend on earlier ones may do so through a file, and are counted in turn."""
    jobs = [job for jobs in chosen.values() for job in jobs]
    dependent = {
        job for job in jobs if job.first.report.cpu_s and benchmarks.needs_predecessors(job)
    }
    with ThreadPool(1 if dependent else len(machine.usable_cores())) as pool:
        found = pool.map(lambda job: _loop(job, with_predecessors=job in dependent), jobs, 1)
    by_job, counted = dict(zip(jobs, found, strict=True)), []
    for name, sides in chosen.items():
        loops = [loop for job in sides if isinstance(loop := by_job[job], Loop)]
        if errors := [error for job in sides if isinstance(error := by_job[job], PermbenchError)]:
            tell(f"{name} was not counted: {errors[0]}", errors[0].detail)
        else:
            counted.append(Counted(name, *reversed(loops)))
    return sorted(counted, key=lambda one: -one.ratio)


def main(arguments: Namespace) -> int:
    process.require("valgrind")
    with (
        scratch_folder() as scratch,
        scheduler_for(probed=False) as scheduler,
        ExitStack() as stack,
    ):
        suite = Suite(_builds(arguments, scratch, stack), scheduler)
        chosen = _lined_up(suite.matching(arguments.filter))
        tell(f"counting {len(chosen)} benchmark{'s' * (len(chosen) > 1)} under Valgrind")
        counted = _counted(chosen)
    if counted and arguments.out:
        target = files.output_folder(arguments.out) / explanation.PAGE
        files.write_atomically(target, functions.html(counted))
        tell(f"wrote {target}")
    if counted:
        functions.show(counted, arguments.format)
    return DONE if len(counted) == len(chosen) else FAILED
