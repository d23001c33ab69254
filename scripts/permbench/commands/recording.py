"""The steps of `run` that are the same for generators and programs: measuring, saving, drawing."""

import importlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from permbench.errors import DONE, FAILED, Interrupted, PermbenchError, tell
from permbench.measure import host
from permbench.measure.plan import AnyPlan
from permbench.measure.scheduler import Scheduler
from permbench.measure.session import measure
from permbench.measure.settings import Settings
from permbench.render import terminal
from permbench.results import folder as run_folder
from permbench.results.load import from_run
from permbench.results.model import Commit, Run
from permbench.system import machine

if TYPE_CHECKING:
    from permbench.render.section import Report

_SAVE_EVERY_S = 1


def new_run(
    commit: Commit | None, tools: dict[str, str], command: str, *, quick: bool = False
) -> Run:
    return Run(
        datetime.now(UTC).isoformat(timespec="seconds"),
        host.describe(),
        builds=[],
        measurements=[],
        quick=quick,
        partial=True,
        commit=commit,
        tools=tools,
        load_before=machine.load(),
        command=command,
    )


def _measure(run: Run, plan: AnyPlan, scheduler: Scheduler, folder: Path) -> None:
    """Measures, and saves the partial run between rounds, so that even SIGKILL loses little."""
    next_save = 0.0

    def save() -> None:
        nonlocal next_save
        if scheduler.now() >= next_save:
            with suppress(PermbenchError):  # the last save reports a full disk
                run_folder.save(run, folder)
            next_save = scheduler.now() + _SAVE_EVERY_S

    began, expected_s = scheduler.now(), plan.expected_s
    with terminal.progress("measuring") as show:
        shown = replace(
            scheduler, on_progress=lambda: show(scheduler.now() - began, expected_s, "")
        )
        measure(run, plan, shown, save)
    run.load_after = machine.load()


def record(
    run: Run,
    plan: AnyPlan,
    scheduler: Scheduler,
    folder: Path,
    finish: Callable[[], None] = lambda: None,
) -> None:
    """Measures the run and saves it. `finish` is called after the measuring. If the user
    interrupts, the finished measurements are still saved."""
    try:
        _measure(run, plan, scheduler, folder)
        # Loading the renderer and counting each take a second or two, so they run at the same time.
        with ThreadPoolExecutor() as pool:
            pool.submit(importlib.import_module, "permbench.render.report")
            finish()
    except Interrupted:
        if run.timed():
            run_folder.save_or_rescue(run, folder)
            tell(
                f"the finished measurements are saved in {folder}"
                f"{', marked partial' if run.partial else ''}; 'permbench report' draws them"
            )
        raise
    run_folder.save_or_rescue(run, folder)


def draw(run: Run, folder: Path, then: Callable[["Report"], None] = lambda _: None) -> None:
    """Writes the report of a saved run. `then` is called even if that fails."""
    # These are imported late because matplotlib is slow to load, and would delay error messages.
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
        then(drawn)
    tell(f"saved in {folder}; open {folder / 'report.html'}")


def present(run: Run, folder: Path, settings: Settings) -> int:
    """Draws a saved run, prints it, and returns the exit status. Printing fails if the reader of a
    pipe has gone, so a command must write its other files before it calls this."""
    from permbench.render import report

    draw(run, folder, lambda drawn: report.show(drawn, all_tables=settings.all_tables))
    return FAILED if run.failures() else DONE
