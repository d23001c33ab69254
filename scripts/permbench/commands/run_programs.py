"""permbench run --program: times a user's Google Benchmark programs."""

import filecmp
import itertools
from pathlib import Path

from permbench.build import commits, user_build
from permbench.build.user_build import Repository, Toolchain
from permbench.commands import recording
from permbench.commands.workshop import scheduler_for, scratch_folder
from permbench.errors import FAILED, PermbenchError, tell
from permbench.measure import pilot, rows
from permbench.measure.plan import Effort, Plan
from permbench.measure.rows import Row
from permbench.measure.scheduler import stored_text
from permbench.measure.settings import Settings
from permbench.measure.suite_pass import Lockstep
from permbench.measure.user_program import ONE_LAYOUT, UserProgram
from permbench.results import folder as run_folder
from permbench.results.model import Run

_LONGEST_PROBED_S = 0.1


def _built(
    settings: Settings, repository: Repository, run: Run, scratch: Path
) -> list[list[UserProgram]]:
    """Builds the programs with each toolchain, and returns them by build. A build that fails is
    recorded and has no programs."""
    builds: list[list[UserProgram]] = []
    for toolchain in user_build.toolchains(settings.compilers, settings.flag_sets):
        build = run.add_build(toolchain.describe())
        try:
            built = repository.built(None, toolchain, scratch)
            words, paths = settings.program_arguments, repository.programs
            builds.append([UserProgram(path, words, scratch, built) for path in paths])
        except PermbenchError as error:
            build.error = stored_text(error)
            builds.append([])
            tell(f"{build.label}: {error}", error.detail)
    if not all(program.mirror.has_layouts for build in builds for program in build):
        tell(ONE_LAYOUT)
    labelled = zip((build.label for build in run.builds), builds, strict=True)
    for (label, programs), (other_label, others) in itertools.combinations(labelled, 2):
        pairs = list(zip(programs, others, strict=False))
        if pairs and all(filecmp.cmp(one.path, other.path, shallow=False) for one, other in pairs):
            tell(
                f"warning: {label} and {other_label} made the same program; does the build heed "
                "CC, CXX, CFLAGS and CXXFLAGS, with no -O of its own after them?"
            )
    return builds


def _fail(benchmark: Row, error: PermbenchError) -> None:
    benchmark.measurement.fail(stored_text(error))
    tell(f"{benchmark.measurement.case.name}: {error}", error.detail)


def _drop_readings_of_slow_rows(plan: Plan) -> None:
    """The probes see only the two ends of a row's sample, which is too little to give a long one's
    cycles."""
    for row in plan.benchmarks:
        if row.cost_s > _LONGEST_PROBED_S:
            row.measurement.clocks_ghz, row.measurement.widths = [], []


def time_programs(settings: Settings) -> int:
    command = settings.build_command
    repository = Repository(command, list(settings.programs)) if command else None
    with scratch_folder() as scratch, run_folder.claim(settings.out) as folder:
        if repository:
            run = recording.new_run(commits.of_tree(repository.root), {}, settings)
            builds = _built(settings, repository, run, scratch)
        else:
            paths = dict.fromkeys(settings.programs)
            builds = [[UserProgram(path, settings.program_arguments, scratch) for path in paths]]
            run = recording.new_run(commits.of_program(builds[0][0].path), {}, settings)
            run.add_build(Toolchain().describe())
        if not any(builds):
            return FAILED
        by_build = rows.of_builds(builds, settings.pattern, Lockstep())
        run.measurements = [row.measurement for suite in by_build for row in suite.values()]
        names = dict.fromkeys(name for suite in by_build for name in suite)
        groups = [[suite[name] for suite in by_build if name in suite] for name in names]
        with scheduler_for() as scheduler:
            scheduler.on_failure = _fail
            plan = Plan(groups, Effort.of(settings), scheduler)
            remedy = "choose fewer --rounds or a narrower --filter"
            pilot.announce(plan.expected_s, remedy, "timing for at least")  # none has run yet
            recording.record(
                run, plan, scheduler, folder, lambda: _drop_readings_of_slow_rows(plan)
            )
        return recording.present(run, folder, settings)
