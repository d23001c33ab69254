"""Turns recipes into binaries, several at a time."""

import errno
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from multiprocessing.pool import ThreadPool
from pathlib import Path

from permbench.build import workloads
from permbench.build.cache import unusable
from permbench.build.recipe import Binaries, OwnWork, Recipe
from permbench.build.slot import ALONE, Allowance, Slot
from permbench.errors import DiskFullError, PermbenchError, tell
from permbench.results.model import BASELINE
from permbench.system.files import locked


def linked_versions(recipes: list[Recipe]) -> dict[str, str]:
    """Returns the versions of Google Benchmark that those builds linked, which need not be the
    system's."""
    versions = set()
    for recipe in recipes:
        with suppress(OSError, ValueError):  # a build that failed
            dependencies = Slot(recipe).meson.listing("dependencies")
            versions |= {row["version"] for row in dependencies if row["name"] == "benchmark"}
    return {"google-benchmark": ", ".join(sorted(versions))} if versions else {}


def _inline_workloads(recipe: Recipe) -> OwnWork:
    work, label = OwnWork(), recipe.describe().label
    in_cpp = [BASELINE, *(candidate.name for candidate in recipe.candidates if candidate.is_cpp)]
    for workload in recipe.workloads:
        try:
            file = workloads.inlined(
                workload, len(work.files), recipe.compiler, recipe.flags, label
            )
        except PermbenchError as error:
            work.errors[workload.name] = error
            continue
        work.files[workload.name] = file
        work.left_out |= {(name, workload.name) for name in in_cpp if not file.in_cpp}
    return work


def build(recipe: Recipe, scratch: Path, allowance: Allowance = ALONE) -> Binaries:
    """Builds what is out of date, and copies the binaries to a new folder in `scratch`."""
    if allowance.place:
        tell(f"building with {recipe.describe().label} ({allowance.place})")
    own_work = _inline_workloads(recipe)
    trainings = tuple(
        replace(one, workload=own_work.keys.get(one.workload, one.workload))
        for one in recipe.trainings
    )
    slot = Slot(replace(recipe, trainings=trainings), list(own_work.files.values()), allowance)
    try:
        slot.folder.mkdir(parents=True, exist_ok=True)
        with locked(slot.folder, wait=True):
            return replace(slot.make(scratch), own_work=own_work)
    except OSError as error:
        raise (DiskFullError if error.errno == errno.ENOSPC else unusable(error)) from None


def build_all(
    recipes: Sequence[Recipe], scratch: Path, jobs: int
) -> list[Binaries | PermbenchError]:
    """Builds the recipes side by side, since Meson sets each up on one core. At most `jobs`
    compilers run at once."""
    at_once = min(jobs, len(recipes))

    def attempt(index: int) -> Binaries | PermbenchError:
        place = f"build {index + 1} of {len(recipes)}" * (len(recipes) > 1)
        try:
            return build(recipes[index], scratch, Allowance(jobs // at_once, place))
        except PermbenchError as error:
            return error

    with ThreadPool(at_once) as pool:  # unlike an executor, it does not outwait Ctrl-C
        return pool.map(attempt, range(len(recipes)), 1)
