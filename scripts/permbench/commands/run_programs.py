"""permbench run --program: times a user's Google Benchmark programs."""

from contextlib import ExitStack
from pathlib import Path

from permbench.analysis.verdict import THRESHOLD
from permbench.build import commits
from permbench.build.toolchain import Toolchain, toolchains
from permbench.build.user_build import Repository
from permbench.commands import recording
from permbench.commands.workshop import scheduler_for, scratch_folder
from permbench.errors import FAILED, PermbenchError, tell
from permbench.measure import pilot
from permbench.measure.plan import Effort
from permbench.measure.scheduler import Scheduler, stored_text
from permbench.measure.settings import Settings
from permbench.measure.suite import Suite
from permbench.measure.suite_jobs import SuiteJob
from permbench.measure.suite_plan import SuitePlan
from permbench.measure.survey import CUT_OFF
from permbench.measure.user_program import UserProgram, layout_note
from permbench.results import folder as run_folder
from permbench.results.model import Run


def _built(
    settings: Settings, repository: Repository, run: Run, scratch: Path, stack: ExitStack
) -> list[list[UserProgram]]:
    """Builds the programs with each toolchain, and returns them by build. A build that fails is
    recorded and has no programs."""
    builds: list[list[UserProgram]] = []
    chosen = toolchains(settings.compilers, settings.flag_sets)
    for number, toolchain in enumerate(chosen, 1):
        place = f" (build {number} of {len(chosen)})" * (len(chosen) > 1)
        build = run.add_build(toolchain.describe())
        try:
            built = stack.enter_context(repository.built(None, toolchain, place=place))
            words, paths = settings.program_arguments, repository.programs
            builds.append([UserProgram(path, words, scratch, built) for path in paths])
        except PermbenchError as error:
            build.error = stored_text(PermbenchError(str(error)))  # its output may hold secrets
            builds.append([])
            tell(f"{build.label}: {error}", error.detail)
    if any(builds):
        tell(layout_note([program for build in builds for program in build]))
    return builds


def _fail(benchmark: SuiteJob, error: PermbenchError) -> None:
    benchmark.measurement.fail(stored_text(error))
    tell(f"{benchmark.measurement.case.name}: {error}", error.detail)


def _plan(
    settings: Settings, builds: list[list[UserProgram]], run: Run, scheduler: Scheduler
) -> SuitePlan:
    suite = Suite(builds, scheduler)
    for survey in (survey for build in suite.surveys for survey in build):
        if survey.failure and survey.status <= 0:  # some programs return a count
            tell(f"warning: after the last benchmark of {survey.program.label}, {survey.failure}")
        if not survey.is_complete:
            tell(f"warning: {survey.program.label}: {CUT_OFF}")
    by_build = suite.matching(settings.pattern)
    run.measurements = [job.measurement for jobs in by_build for job in jobs.values()]
    names = dict.fromkeys(name for jobs in by_build for name in jobs)
    groups = ([jobs[name] for jobs in by_build if name in jobs] for name in names)
    lineups = [suite.lineup(group, THRESHOLD, keeps_times=True) for group in groups]
    return SuitePlan(suite, lineups, Effort.of(settings), is_everything=not settings.pattern)


def time_programs(settings: Settings) -> int:
    command = settings.build_command
    repository = Repository(command, list(settings.programs)) if command else None
    with (
        scratch_folder() as scratch,
        run_folder.claim(settings.out) as folder,
        ExitStack() as stack,
    ):
        if repository:
            run = recording.new_run(
                commits.of_tree(repository.root), {}, settings.command, quick=settings.quick
            )
            builds = _built(settings, repository, run, scratch, stack)
        else:
            paths = dict.fromkeys(settings.programs)
            builds = [[UserProgram(path, settings.program_arguments, scratch) for path in paths]]
            run = recording.new_run(
                commits.of_program(builds[0][0].path), {}, settings.command, quick=settings.quick
            )
            run.add_build(Toolchain().describe())
        if not any(builds):
            return FAILED
        with scheduler_for() as scheduler:
            scheduler.on_failure = _fail
            plan = _plan(settings, builds, run, scheduler)
            remedy = "choose fewer --rounds, or pass --benchmark_filter after --"
            pilot.announce(plan.expected_s, remedy, "timing for about")
            recording.record(run, plan, scheduler, folder)
        return recording.present(run, folder, settings)
