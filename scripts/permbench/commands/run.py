"""permbench run: builds, verifies and times the generators, then saves and draws the result."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from permbench.analysis import advice
from permbench.analysis.view import views_of
from permbench.build import building, commits, recipes, workloads
from permbench.build.profiles import Training
from permbench.build.recipe import PERM, PERM_COUNT, Recipe
from permbench.commands import keeping, recording, run_programs
from permbench.commands.workshop import scheduler_for, workshop
from permbench.errors import FAILED, PermbenchError
from permbench.measure import counting, selection
from permbench.measure.launcher import Launcher
from permbench.measure.session import BuildToTime, Session
from permbench.measure.settings import Settings
from permbench.published import PUBLISHED_N, QUICK_N
from permbench.results import folder as run_folder
from permbench.results.load import from_run
from permbench.system import machine

_LARGEST_TRAINING_N = 9
_OWN_WORK_N = 10  # the default with a user's workload, which at n = 12 can take most of an hour


def _default_n(arguments: Namespace) -> int:
    if arguments.whole:
        return PUBLISHED_N
    if any(map(workloads.is_file, arguments.workload or [])):
        return _OWN_WORK_N
    return QUICK_N if arguments.quick else PUBLISHED_N


def settings_of(arguments: Namespace) -> Settings:
    """Turns the options of `run` into Settings. No later step reads the options themselves."""
    # The unoptimised build is included by default only if none of these options is given.
    choices = (
        "quick",
        "n",
        "filter",
        "workload",
        "threads",
        "cflags",
        "candidate",
        "rounds",
        "pgo",
    )
    is_default_run = not any(getattr(arguments, name) for name in choices)
    return Settings(
        compilers=arguments.cc,
        flag_sets=arguments.cflags,
        pgo=arguments.pgo,
        jobs=arguments.jobs,
        candidates=arguments.candidate,
        workloads=arguments.workload or Settings.workloads,
        programs=arguments.program,
        build_command=arguments.build,
        program_arguments=arguments.program_arguments,
        sizes=arguments.n or [_default_n(arguments)],
        threads=list(dict.fromkeys(arguments.threads or Settings.threads)),
        pattern=arguments.filter,
        grid=arguments.conditions or is_default_run,
        whole_grid=arguments.conditions,
        grid_n=PUBLISHED_N if arguments.whole else QUICK_N,
        quick=arguments.quick,
        rounds=arguments.rounds,
        command=arguments.command_line,
        out=arguments.out,
        all_tables=arguments.all_tables,
    )


def _trainings(settings: Settings) -> tuple[Training, ...]:
    """A generator trains at a smaller n. A user's workload may hold only for the n asked for."""
    smaller = max(min(max(settings.sizes) - 2, _LARGEST_TRAINING_N), 1)
    return tuple(
        Training(
            workloads.name_of(choice), min(settings.sizes) if workloads.is_file(choice) else smaller
        )
        for choice in settings.workloads
    )


def _recipes(settings: Settings) -> list[Recipe]:
    """Returns a recipe for each build, with only what the run will use. The exchanges are the same
    in every build, so only the first counts them."""
    found = recipes.combine(
        settings.compilers, settings.flag_sets, list(settings.candidates), settings.workloads
    )
    skipped = selection.not_needed(found[0], settings)
    choices = [(), _trainings(settings)] if settings.pgo else [()]
    builds = [
        replace(
            recipe, skipped=skipped, tools=(PERM,), trainings=trainings, is_exact=bool(trainings)
        )
        for recipe in found
        for trainings in choices
    ]
    return [replace(builds[0], tools=(PERM, PERM_COUNT)), *builds[1:]]


def _entries(builds: list[Recipe], scratch: Path, settings: Settings) -> Iterator[BuildToTime]:
    """Builds everything, and yields an entry for each recipe. Each compiler's first entry also has
    the grid of conditions, if that is wanted."""
    wanted, grids = list(builds), {}
    firsts = {recipe.compiler: index for index, recipe in reversed(list(enumerate(builds)))}
    for index in sorted(firsts.values()) if settings.grid else []:
        with_grid = recipes.for_grid(builds[index], whole=settings.whole_grid)
        if with_grid.flags == builds[index].flags:  # one build then serves both
            wanted[index], grids[index] = with_grid, index
        else:
            grids[index] = len(wanted)
            wanted.append(with_grid)
    made = building.build_all(wanted, scratch, settings.jobs or len(machine.usable_cores()))
    launchers = [one if isinstance(one, PermbenchError) else Launcher(one) for one in made]
    for index, recipe in enumerate(builds):
        candidates = tuple(candidate.name for candidate in recipe.candidates)
        grid = launchers[grids[index]] if index in grids else None
        yield BuildToTime(recipe.describe(), launchers[index], candidates, grid)


def _time_generators(settings: Settings) -> int:
    builds = _recipes(settings)
    with (
        workshop() as scratch,
        run_folder.claim(settings.out) as folder,
        scheduler_for(builds[0]) as scheduler,
    ):
        own = [*settings.candidates, *(workload.path for workload in builds[0].workloads)]
        commit = commits.of_files(own) if own else commits.of_generators()
        run = recording.new_run(
            commit, machine.tool_versions(), settings.command, quick=settings.quick
        )
        session = Session(run, settings, scheduler)
        for entry in _entries(builds, scratch, settings):
            session.enter(entry)
        if not session.roster.jobs:
            return FAILED
        run.tools |= building.linked_versions(builds)
        plan = session.prepare()

        def count() -> None:
            run.counts = counting.of_table_2(list(session.roster.healthy()))

        recording.record(run, plan, scheduler, folder, count)
        advices = advice.of(views_of([from_run(run, folder.name)]))
        keeping.write_programs(advices, session.roster.jobs, builds, folder)
        return recording.present(run, folder, settings)


def main(arguments: Namespace) -> int:
    settings = settings_of(arguments)
    return run_programs.time_programs(settings) if settings.programs else _time_generators(settings)
