"""What the commands that build have in common."""

import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from permbench.build import compilers, meson
from permbench.build.meson import Recipe
from permbench.build.revisions import Project
from permbench.errors import PermbenchError
from permbench.gate.paired import Rules, Side
from permbench.measure import probe_program
from permbench.measure.programs import Programs
from permbench.measure.scheduler import Scheduler
from permbench.render import terminal
from permbench.system import machine


@contextmanager
def workshop() -> Iterator[Path]:
    """Checks the tools, and gives a scratch folder for this command's copies of the binaries."""
    meson.require_tools()
    with tempfile.TemporaryDirectory(prefix="permbench-") as folder:
        yield Path(folder)


@contextmanager
def scheduler_for(recipe: Recipe) -> Iterator[Scheduler]:
    """The recipe's compiler builds the probes."""
    with probe_program.started(recipe.compiler.command) as probe:
        yield Scheduler(machine.timing_cores(), probe)


@contextmanager
def with_progress(scheduler: Scheduler, title: str, total_s: float) -> Iterator[Scheduler]:
    end = scheduler.now() + total_s
    with terminal.progress(title, total_s or 1) as show_left:
        yield replace(scheduler, on_turn=lambda: show_left(max(end - scheduler.now(), 0)))


def project_of(arguments: Namespace) -> Project:
    compiler = compilers.identify(arguments.cc or compilers.default_name())
    return Project(compiler, compilers.with_optimisation(arguments.cflags), arguments.candidate)


def rules_of(arguments: Namespace) -> Rules:
    return Rules(
        arguments.threshold,
        arguments.budget,
        arguments.filter,
        arguments.n,
        bool(arguments.candidate),
    )


def side_of(recipe: Recipe, scratch: Path, what: str) -> Side:
    """Builds one side of the gate. An error says `what` it was."""
    try:
        programs = Programs(meson.build(recipe, scratch))
        with programs.harness() as harness:
            programs.build.isa = harness.catalog().isa
    except PermbenchError as error:
        raise PermbenchError(f"{what}: {error}", error.detail) from None
    return Side(programs, tuple(each.name for each in recipe.candidates))
