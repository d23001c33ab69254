"""permbench run: build, verify, measure, save, draw."""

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
from permbench.measure.selection import Selection
from permbench.measure.session import Entry, Session
from permbench.published import PUBLISHED_N
from permbench.results import folder as run_folder
from permbench.results.load import from_run
from permbench.results.model import Counts
from permbench.system import machine

_OWN_WORK_N = 10  # a user's workload is timed whole, which at 12 takes most of an hour


def _selection(arguments: Namespace) -> Selection:
    choices = arguments.workload or ["barrier"]
    return Selection(
        arguments.n or [_OWN_WORK_N if any(map(workloads.is_file, choices)) else PUBLISHED_N],
        list(dict.fromkeys(map(workloads.name_of, choices))),
        list(dict.fromkeys(arguments.threads or [1])),
        arguments.filter,
        arguments.rounds,
        arguments.whole,
    )


def _wants_grid(arguments: Namespace) -> bool:
    """A run that chooses nothing but its compilers and its folder is a bare one."""
    choices = ("quick", "n", "filter", "workload", "threads", "cflags", "candidate", "rounds")
    return arguments.conditions or not any(getattr(arguments, name) for name in choices)


def _entries(builds: list[Recipe], scratch: Path, *, grid: bool) -> list[Entry]:
    """Each compiler's first build brings the grid."""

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


def main(arguments: Namespace) -> int:
    if arguments.program:
        return run_programs.main(arguments)
    builds = recipes.combine(
        arguments.cc, arguments.cflags, arguments.candidate, arguments.workload or []
    )
    with (
        workshop() as scratch,
        run_folder.claim(arguments.out) as folder,
        scheduler_for(builds[0]) as scheduler,
    ):
        own = arguments.candidate + [each.path for each in builds[0].workloads]
        commit = commits.of_files(own) if own else commits.of_generators()
        run = recording.new_run(commit, machine.tool_versions(), quick=arguments.quick)
        session = Session(run, _selection(arguments), scheduler)
        for entry in _entries(builds, scratch, grid=_wants_grid(arguments)):
            session.enter(entry)
        if not session.roster.jobs:
            return FAILED
        run.tools |= meson.linked_versions(builds)
        plan = session.prepare(conditions.closest_cells)

        def count() -> list[Counts]:
            return counting.of_table_2(list(session.roster.healthy()))

        status = recording.record(
            run, plan, scheduler, folder, count, all_tables=arguments.all_tables
        )
        advices = advice.of(views_of([from_run(run, folder.name)]))
        keeping.write_programs(advices, session.roster.jobs, builds, folder)
        return status
