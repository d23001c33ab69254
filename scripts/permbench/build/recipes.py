"""From the compilers, flags, candidates and workloads asked for, to the builds to make."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from permbench.build import candidates, compilers, sources, workloads
from permbench.build.meson import Recipe


def combine(
    compiler_names: list[str] | None,
    flag_sets: list[str] | None,
    candidate_files: list[Path],
    workload_choices: Sequence[str] = (),
) -> list[Recipe]:
    """Each compiler with each set of flags."""
    chosen = compilers.named(compiler_names or [compilers.default_name()])
    distinct_flags = dict.fromkeys(map(compilers.with_optimisation, flag_sets or [""]))
    own = tuple(candidates.read_all(candidate_files))
    work = tuple(workloads.read_all(workload_choices))
    tree = sources.read_folder(sources.own_root())
    return [
        Recipe(tree, compiler, flags, candidates=own, workloads=work)
        for compiler, flags in itertools.product(chosen, distinct_flags)
    ]


def for_grid(recipe: Recipe) -> Recipe:
    """The grid has flags of its own, so nothing but the compiler carries over."""
    plain = compilers.with_optimisation("")
    if recipe.flags == plain:  # the shared folder stays as it is
        return replace(recipe, grid=True)
    return Recipe(recipe.tree, recipe.compiler, plain, grid=True)
