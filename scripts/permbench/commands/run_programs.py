"""permbench run --program: times a user's Google Benchmark programs."""

import filecmp
import itertools
from argparse import Namespace
from pathlib import Path

from permbench.build import commits, user_build
from permbench.build.user_build import Repository, Toolchain
from permbench.commands import recording
from permbench.commands.workshop import scheduler_for, scratch_folder
from permbench.errors import FAILED, PermbenchError, tell
from permbench.measure import plan, session, suite, user_benchmark
from permbench.measure.scheduler import stored_text
from permbench.measure.user_benchmark import UserBenchmark
from permbench.measure.user_program import UserProgram
from permbench.results import folder as run_folder
from permbench.results.model import Run


def _programs(
    arguments: Namespace, top: Path, paths: list[Path], scratch: Path
) -> list[UserProgram]:
    return [
        UserProgram(top / path, str(path), top, arguments.program_arguments, scratch)
        for path in dict.fromkeys(paths)
    ]


def _built(
    arguments: Namespace, repository: Repository, run: Run, scratch: Path
) -> list[list[UserProgram]]:
    """By build. One that fails is recorded, and the rest go on."""
    builds: list[list[UserProgram]] = []
    for toolchain in user_build.toolchains(arguments.cc, arguments.cflags):
        build = run.add_build(toolchain.describe())
        try:
            what = f"with {build.label}" if toolchain.variables() else "the working tree"
            copy = repository.built(None, toolchain, scratch, what)
            builds.append(_programs(arguments, copy, repository.programs, scratch))
        except PermbenchError as error:
            build.error = stored_text(error)
            builds.append([])
            tell(f"{build.label}: {error}", error.detail)
    for (a, ours), (b, theirs) in itertools.combinations(zip(run.builds, builds, strict=True), 2):
        pairs = list(zip(ours, theirs, strict=False))
        if pairs and all(filecmp.cmp(x.path, y.path, shallow=False) for x, y in pairs):
            tell(
                f"warning: {a.label} and {b.label} made the same program; does the build heed "
                "CC, CXX, CFLAGS and CXXFLAGS, with no -O of its own after them?"
            )
    return builds


def _fail(benchmark: UserBenchmark, error: PermbenchError) -> None:
    benchmark.measurement.fail(stored_text(error))
    tell(f"{benchmark.measurement.case.name}: {error}", error.detail)


def main(arguments: Namespace) -> int:
    repository = Repository(arguments.build, arguments.program) if arguments.build else None
    with scratch_folder() as scratch, run_folder.claim(arguments.out) as folder:
        if repository:
            run = recording.new_run(commits.of_tree(repository.root), {}, quick=arguments.quick)
            builds = _built(arguments, repository, run, scratch)
        else:
            builds = [_programs(arguments, Path.cwd(), arguments.program, scratch)]
            run = recording.new_run(
                commits.of_program(builds[0][0].path), {}, quick=arguments.quick
            )
            run.add_build(Toolchain().describe())
        if not any(builds):
            return FAILED
        by_build = user_benchmark.of_builds(builds, arguments.filter)
        run.measurements = [each.measurement for found in by_build for each in found.values()]
        names = dict.fromkeys(name for found in by_build for name in found)
        rows = [tuple(found[name] for found in by_build if name in found) for name in names]
        effort = plan.QUICK if arguments.quick else plan.USUAL
        budget_s = None if arguments.rounds else effort.budget_s * sum(map(bool, builds))
        stage = suite.SuiteStage(rows, arguments.rounds or effort.rounds, budget_s)
        session.announce(stage.expected_s, "choose fewer --rounds or a narrower --filter")
        with scheduler_for() as scheduler:
            scheduler.on_failure = _fail
            patient = suite.without_hangs(scheduler, rows)
            return recording.record(
                run,
                session.Plan([stage], stage.expected_s),
                patient,
                folder,
                all_tables=arguments.all_tables,
            )
