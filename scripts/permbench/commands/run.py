"""permbench run: build, verify, measure, save, draw."""

import functools
import importlib
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from permbench.build import meson, recipes, sources
from permbench.build.meson import Recipe
from permbench.commands.workshop import scheduler_for, with_progress, workshop
from permbench.errors import DONE, FAILED, Interrupted, PermbenchError, tell
from permbench.measure import counting, host
from permbench.measure.plan import Stage
from permbench.measure.programs import Programs
from permbench.measure.scheduler import Scheduler
from permbench.measure.selection import Selection
from permbench.measure.session import Entry, Session, measure
from permbench.published import PUBLISHED_N
from permbench.results import folder as run_folder
from permbench.results.load import from_run
from permbench.results.model import HYPERFINE, Run
from permbench.system import machine

_SAVE_EVERY_S = 1


def _selection(arguments: Namespace) -> Selection:
    return Selection(
        arguments.n or [PUBLISHED_N],
        list(dict.fromkeys(arguments.workload or ["barrier"])),
        list(dict.fromkeys(arguments.threads or [1])),
        arguments.filter,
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


def _new_run(*, quick: bool) -> Run:
    return Run(
        datetime.now(UTC).isoformat(timespec="seconds"),
        host.describe(),
        builds=[],
        measurements=[],
        quick=quick,
        partial=True,
        commit=sources.commit_of(sources.own_root()),
        tools=machine.tool_versions(),
        load_before=machine.load(),
    )


def _measure(run: Run, stages: list[Stage], scheduler: Scheduler, folder: Path) -> None:
    """Saves between rounds, marked partial, so that even SIGKILL loses little."""
    next_save = 0.0

    def save() -> None:
        nonlocal next_save
        if scheduler.now() >= next_save:
            with suppress(PermbenchError):  # the last save reports a full disk
                run_folder.save(run, folder)
            next_save = scheduler.now() + _SAVE_EVERY_S

    with with_progress(scheduler, "measuring", sum(each.expected_s for each in stages)) as shown:
        measure(run, stages, shown, save)
    run.load_after = machine.load()


def _count(session: Session) -> None:
    """The drawing library loads meanwhile, as both take a second or two."""
    with ThreadPoolExecutor() as pool:
        pool.submit(importlib.import_module, "permbench.render.report")
        session.run.counts = counting.of_table_2(list(session.roster.healthy()))


def _present(run: Run, folder: Path, *, all_tables: bool) -> None:
    # matplotlib is slow to load, and errors come first.
    from permbench.render import report
    from permbench.render.section import Report

    drawn = Report([from_run(run, folder.name)])
    try:
        report.write(drawn, folder)
    except PermbenchError as error:
        raise PermbenchError(
            f"{error}; result.json is saved, and 'permbench report' redraws it"
        ) from None
    finally:
        report.show(drawn, all_tables=all_tables)
    tell(f"saved in {folder}; open {folder / 'report.html'}")


def main(arguments: Namespace) -> int:
    builds = recipes.combine(arguments.cc, arguments.cflags, arguments.candidate)
    with (
        workshop() as scratch,
        run_folder.claim(arguments.out) as folder,
        scheduler_for(builds[0]) as scheduler,
    ):
        run = _new_run(quick=arguments.quick)
        session = Session(run, _selection(arguments), scheduler)
        for entry in _entries(builds, scratch, grid=_wants_grid(arguments)):
            session.enter(entry)
        if not session.roster.jobs:
            return FAILED
        stages = session.prepare(arguments.rounds, cross_check=HYPERFINE in run.tools)
        try:
            _measure(run, stages, scheduler, folder)
            _count(session)
        except Interrupted:
            if run.timed():
                run_folder.save_or_rescue(run, folder)
                tell(
                    f"the finished measurements are saved in {folder}"
                    f"{', marked partial' if run.partial else ''}; 'permbench report' draws them"
                )
            raise
        run_folder.save_or_rescue(run, folder)
        _present(run, folder, all_tables=arguments.all_tables)
        return FAILED if run.failures() else DONE
