"""permbench run: builds, verifies and times the generators, then saves and draws the result."""

import functools
from argparse import Namespace
from pathlib import Path

from permbench.analysis import advice, conditions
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
from permbench.published import PUBLISHED_N
from permbench.results import folder as run_folder
from permbench.results.load import from_run
from permbench.results.model import Counts
from permbench.system import machine

# This is the default n with a user's workload. That is timed whole, which at n = 12 would take most
# of an hour.
_OWN_WORK_N = 10


def settings_of(arguments: Namespace) -> Settings:
    """Turns the options of `run` into Settings. No later step reads the options themselves."""
    work = arguments.workload or Settings.workloads
    # The grid of conditions is included by default only if none of these options is given.
    choices = ("quick", "n", "filter", "workload", "threads", "cflags", "candidate", "rounds")
    is_default_run = not any(getattr(arguments, name) for name in choices)
    return Settings(
        compilers=arguments.cc,
        flag_sets=arguments.cflags,
        candidates=arguments.candidate,
        workloads=work,
        programs=arguments.program,
        build_command=arguments.build,
        program_arguments=arguments.program_arguments,
        sizes=arguments.n or [_OWN_WORK_N if any(map(workloads.is_file, work)) else PUBLISHED_N],
        threads=list(dict.fromkeys(arguments.threads or Settings.threads)),
        pattern=arguments.filter,
        grid=arguments.conditions or is_default_run,
        quick=arguments.quick,
        whole=arguments.whole,
        rounds=arguments.rounds,
        out=arguments.out,
        all_tables=arguments.all_tables,
    )


def _entries(builds: list[Recipe], scratch: Path, *, grid: bool) -> list[Entry]:
    """Returns an entry for each recipe. With `grid`, each compiler's first entry also builds the
    grid of conditions."""

    def make(recipe: Recipe) -> Programs:
        return Programs(meson.build(recipe, scratch))

    first = {recipe.compiler: recipe for recipe in reversed(builds)}
    return [
        Entry(
            recipe.describe(),
            functools.partial(make, recipe),
            tuple(candidate.name for candidate in recipe.candidates),
            functools.partial(make, recipes.for_grid(recipe))
            if grid and first[recipe.compiler] is recipe
            else None,
        )
        for recipe in builds
    ]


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
        run = recording.new_run(commit, machine.tool_versions(), settings)
        session = Session(run, settings, scheduler)
        for entry in _entries(builds, scratch, grid=settings.grid):
            session.enter(entry)
        if not session.roster.jobs:
            return FAILED
        run.tools |= meson.linked_versions(builds)
        plan = session.prepare(conditions.closest_cells)

        def count() -> list[Counts]:
            return counting.of_table_2(list(session.roster.healthy()))

        recording.record(run, plan, scheduler, folder, count)
        advices = advice.of(views_of([from_run(run, folder.name)]))
        keeping.write_programs(advices, session.roster.jobs, builds, folder)
        return recording.present(run, folder, settings)


def main(arguments: Namespace) -> int:
    settings = settings_of(arguments)
    return run_programs.time_programs(settings) if settings.programs else _time_generators(settings)
