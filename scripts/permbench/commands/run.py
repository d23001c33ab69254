"""permbench run: builds, verifies and times the generators, then saves and draws the result."""

import functools
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path

from permbench.analysis import advice
from permbench.analysis.view import views_of
from permbench.build import commits, meson, recipes, workloads
from permbench.build.meson import Recipe
from permbench.commands import keeping, recording, run_programs
from permbench.commands.workshop import scheduler_for, workshop
from permbench.errors import FAILED
from permbench.measure import counting
from permbench.measure.programs import Programs
from permbench.measure.session import Entry, Session
from permbench.measure.settings import Settings
from permbench.published import PUBLISHED_N, QUICK_N
from permbench.results import folder as run_folder
from permbench.results.load import from_run
from permbench.system import machine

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
    choices = ("quick", "n", "filter", "workload", "threads", "cflags", "candidate", "rounds")
    is_default_run = not any(getattr(arguments, name) for name in choices)
    return Settings(
        compilers=arguments.cc,
        flag_sets=arguments.cflags,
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


def _entries(builds: list[Recipe], scratch: Path, settings: Settings) -> Iterator[Entry]:
    """Yields an entry for each recipe. Each compiler's first entry also builds the grid of
    conditions, if that is wanted."""

    def maker(recipe: Recipe) -> Callable[[], Programs]:
        return functools.cache(lambda: Programs(meson.build(recipe, scratch)))

    first = {recipe.compiler: recipe for recipe in reversed(builds)}
    for recipe in builds:
        make, make_grid = maker(recipe), None
        if settings.grid and first[recipe.compiler] is recipe:
            with_grid = recipes.for_grid(recipe, whole=settings.whole_grid)
            make_grid = maker(with_grid)
            if with_grid.flags == recipe.flags:  # one build then serves both
                make = make_grid
        candidates = tuple(candidate.name for candidate in recipe.candidates)
        yield Entry(recipe.describe(), make, candidates, make_grid)


def _time_generators(settings: Settings) -> int:
    builds = recipes.combine(
        settings.compilers, settings.flag_sets, list(settings.candidates), settings.workloads
    )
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
        run.tools |= meson.linked_versions(builds)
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
