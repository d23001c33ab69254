"""Sets up what the measuring commands need: a scratch folder, a scheduler, and builds."""

import errno
import shutil
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path

from permbench.build import building, cache, compilers, meson
from permbench.build.recipe import Recipe
from permbench.errors import DiskFullError, PermbenchError, tell
from permbench.gate.generators import Side
from permbench.measure import probe_program
from permbench.measure.launcher import Launcher, catalog_of
from permbench.measure.probes import Probe
from permbench.measure.scheduler import Scheduler
from permbench.system import facilities, machine, scratch

# A disk with no more free bytes than this counts as full, because a tool that fails to write
# removes what it had written.
_NEARLY_FULL = 256 << 20


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Provides a temporary folder for this command's copies of the binaries. If a disk fills up,
    the error says which, going by the free space before the copies are removed."""
    with scratch.folder() as folder:
        try:
            yield folder
        except (DiskFullError, OSError) as error:
            is_full = not isinstance(error, OSError) or error.errno in (errno.ENOSPC, errno.EDQUOT)
            places = {
                folder.parent: "the temporary folder {}; TMPDIR",
                cache.place(): "the cache {}; PERMBENCH_CACHE",
            }
            free = {place: shutil.disk_usage(place).free for place in places if place.is_dir()}
            fullest = min(free, key=free.__getitem__)
            if not is_full or free[fullest] > _NEARLY_FULL:
                raise
            raise PermbenchError(
                f"no space is left in {places[fullest].format(fullest)} names another"
            ) from None


def workshop() -> AbstractContextManager[Path]:
    """Checks for the tools that build the generators, and then provides a scratch folder."""
    meson.require_tools()
    return scratch_folder()


@contextmanager
def scheduler_for(recipe: Recipe | None = None, *, probed: bool = True) -> Iterator[Scheduler]:
    """Provides a scheduler, with running probes if `probed`. The recipe's compiler builds them, or
    else the default compiler."""
    if line := facilities.done_without():
        tell(line)
    compiler = compilers.command_of(recipe.compiler if recipe else None)
    cores = machine.timing_cores() if facilities.can_pin() else machine.timing_cores()[:1]
    with probe_program.started(compiler) if probed else nullcontext(Probe.absent()) as probe:
        yield Scheduler(cores, probe)


def side_of(recipe: Recipe, scratch: Path) -> Side:
    """Builds one side of the gate."""
    launcher = Launcher(building.build(recipe, scratch))
    launcher.build.isa = catalog_of(launcher).isa
    return Side(launcher, tuple(candidate.name for candidate in recipe.candidates))
