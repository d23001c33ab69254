"""From the compilers, flags and candidates that were asked for, to the builds to make."""

import itertools
from pathlib import Path

from permbench.build import candidates, compilers, sources
from permbench.build.meson import Recipe


def combine(
    compiler_names: list[str] | None, flag_sets: list[str] | None, candidate_files: list[Path]
) -> list[Recipe]:
    """Each compiler with each set of flags."""
    chosen = compilers.named(compiler_names or [compilers.default_name()])
    distinct_flags = dict.fromkeys(map(compilers.with_optimisation, flag_sets or [""]))
    own = tuple(candidates.read_all(candidate_files))
    tree = sources.read_folder(sources.own_root())
    return [
        Recipe(tree, compiler, flags, candidates=own)
        for compiler, flags in itertools.product(chosen, distinct_flags)
    ]


def for_grid(recipe: Recipe) -> Recipe:
    """The grid has flags of its own, so nothing but the compiler carries over."""
    plain = compilers.with_optimisation("")
    own = recipe.candidates if recipe.flags == plain else ()  # the shared folder stays as it is
    return Recipe(recipe.tree, recipe.compiler, plain, candidates=own, grid=True)
