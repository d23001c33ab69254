"""What the commands that build have in common."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from pathlib import Path

from permbench.build import compilers, meson
from permbench.build.meson import Recipe
from permbench.errors import PermbenchError, tell
from permbench.gate.paired import Side
from permbench.measure import probe_program
from permbench.measure.programs import Programs
from permbench.measure.scheduler import Scheduler, SlowStarters
from permbench.render import terminal
from permbench.system import facilities, machine


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """For this command's copies of the binaries."""
    with tempfile.TemporaryDirectory(prefix="permbench-") as folder:
        yield Path(folder).resolve()


def workshop() -> AbstractContextManager[Path]:
    """The same, once the tools that build the generators are found."""
    meson.require_tools()
    return scratch_folder()


@contextmanager
def scheduler_for(recipe: Recipe | None = None) -> Iterator[Scheduler]:
    """The recipe's compiler, or else the usual one, builds the probes."""
    if line := facilities.done_without():
        tell(line)
    usual = compilers.split_words(compilers.default_name(), "CC")
    cores = machine.timing_cores() if facilities.can_pin() else machine.timing_cores()[:1]
    with (
        probe_program.started(recipe.compiler.command if recipe else usual) as probe,
        SlowStarters() as slow_starters,
    ):
        yield Scheduler(cores, probe, slow_starters=slow_starters)


@contextmanager
def with_progress(
    scheduler: Scheduler, title: str, total_s: float, done: Callable[[], str] = str
) -> Iterator[Scheduler]:
    end = scheduler.now() + total_s
    with terminal.progress(title, total_s or 1) as show:
        yield replace(scheduler, on_progress=lambda: show(max(end - scheduler.now(), 0), done()))


def side_of(recipe: Recipe, scratch: Path, what: str) -> Side:
    """Builds one side of the gate. An error says `what` it was."""
    try:
        programs = Programs(meson.build(recipe, scratch))
        with programs.harness() as harness:
            programs.build.isa = harness.catalog().isa
    except PermbenchError as error:
        raise PermbenchError(f"{what}: {error}", error.detail) from None
    return Side(programs, tuple(each.name for each in recipe.candidates))
