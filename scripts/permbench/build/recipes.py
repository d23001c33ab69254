"""Turns the user's choice of compilers, flags, candidates and workloads into build recipes."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from permbench.build import candidates, compilers, sources, workloads
from permbench.build.recipe import Recipe


def combine(
    compiler_names: list[str] | None,
    flag_sets: list[str] | None,
    candidate_files: list[Path],
    workload_choices: Sequence[str] = (),
) -> list[Recipe]:
    """Returns a recipe for each combination of a compiler and a set of flags."""
    chosen = compilers.named(compiler_names or [compilers.default_name()])
    distinct_flags = dict.fromkeys(map(compilers.with_optimisation, flag_sets or [""]))
    user_candidates = tuple(candidates.read_all(candidate_files))
    user_workloads = tuple(workloads.read_all(workload_choices))
    tree = sources.read_folder(sources.own_root())
    return [
        Recipe(tree, compiler, flags, candidates=user_candidates, workloads=user_workloads)
        for compiler, flags in itertools.product(chosen, distinct_flags)
    ]


def for_grid(recipe: Recipe, *, whole: bool) -> Recipe:
    """Returns the recipe that builds the grid of the article's conditions, or only its unoptimised
    cell. The grid has flags of its own, so it extends the given recipe only if that has none."""
    plain = compilers.with_optimisation("")
    alone = Recipe(recipe.tree, recipe.compiler, plain, skipped=recipe.skipped, tools=())
    base = recipe if recipe.flags == plain else alone
    return replace(base, grid=True, whole_grid=whole)
