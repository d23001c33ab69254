"""Chooses the cases to time, from what a harness offers and what the user asked for."""

import itertools
import re

from permbench.build import sources, workloads
from permbench.build.recipe import OwnWork, Recipe
from permbench.errors import PermbenchError
from permbench.measure.harness import CANDIDATE, REFERENCE, Catalog
from permbench.measure.settings import Settings
from permbench.published import ORDERS_OF_TABLE_2
from permbench.results.cases import Case, Enumeration, Peer, StoreLimit, case_of
from permbench.results.model import BASELINE

_USUAL_PEERS = (BASELINE, "gsl-next")


def matches(pattern: re.Pattern[str], case: Case) -> bool:
    """Whether the filter matches the contender's name. A filter with a slash is matched against
    NAME/WORKLOAD/N instead."""
    return bool(pattern.search(case.name if "/" in pattern.pattern else case.generator))


def nothing_matches(pattern: re.Pattern[str] | None, names: list[str]) -> PermbenchError:
    wanted = f"the filter '{pattern.pattern}'" if pattern else "the selection"
    return PermbenchError(f"{wanted} matches nothing; known: {', '.join(dict.fromkeys(names))}")


def _is_usual(case: Case) -> bool:
    if isinstance(case, Peer):
        return case.generator in _USUAL_PEERS
    return case.order in ORDERS_OF_TABLE_2 or isinstance(case, StoreLimit)


def not_needed(recipe: Recipe, settings: Settings) -> frozenset[str]:
    """Returns the generators, peers and workloads that a build for these settings can leave out.
    The barrier and the callback serve to verify and to warm up."""
    extents = list(itertools.product(settings.workload_names, settings.sizes, settings.threads))

    def is_needed(name: str) -> bool:
        if settings.pattern is None:
            return name in _USUAL_PEERS or name.rpartition("-")[0] in ORDERS_OF_TABLE_2
        return any(matches(settings.pattern, case_of(name, "", "", *extent)) for extent in extents)

    generators = sources.generator_names(recipe.tree)
    timed = set(filter(is_needed, generators))
    # A tuned form calls its order's iterative one, and without it would take a slower way.
    called = {re.sub("-(unrolled|block|columns)$", "-iterative", name) for name in timed}
    kept = {*timed, *called, REFERENCE, "barrier", "callback", *settings.workload_names}
    return frozenset({*generators, *workloads.built_in()} - kept)


def choose(
    catalog: Catalog, settings: Settings, candidates: list[str], own_work: OwnWork
) -> list[Case]:
    """Returns the cases of a run. Without a filter, those are the generators in Table 2's orders,
    two peers and the store limit. Candidates are included whatever the filter says."""
    contenders = catalog.offered
    names = [entry.name for entry in contenders] + [op.generator for op in catalog.operations]
    known = workloads.built_in()
    wanted = [name for name in settings.workload_names if name not in own_work.errors]
    for workload in wanted:
        if workload not in (*known, *own_work.keys):
            raise PermbenchError(
                f"unknown workload '{workload}'; known: {', '.join(known)}, or your own FILE.c"
            )
    for name in candidates:
        if name in names:
            raise PermbenchError(f"the candidate '{name}' has a built-in name; rename the file")

    combinations = list(itertools.product(wanted, settings.sizes))
    cases = [
        entry.case(workload, n, threads)
        for (workload, n), threads in itertools.product(combinations, settings.threads)
        for entry in contenders
        if own_work.keys.get(workload, workload) in entry.offsets
        and (entry.name, workload) not in own_work.left_out
        and (threads == 1 or entry.takes_ranges)
    ]
    of_candidates = [
        case_of(name, CANDIDATE, "", workload, n)
        for name in candidates
        for workload, n in combinations
        if (name, workload) not in own_work.left_out
    ]
    pattern = settings.pattern
    if pattern is None or not wanted:
        return [*filter(_is_usual, cases), *of_candidates]
    chosen = [case for case in cases + catalog.operations if matches(pattern, case)]
    if not chosen and not any(matches(pattern, case) for case in of_candidates):
        raise nothing_matches(pattern, names)
    return chosen + of_candidates


def by_name(
    catalog: Catalog,
    names: list[str],
    workload_choice: str,
    n: int,
    candidates: list[str],
    own_work: OwnWork,
) -> list[Case]:
    """Returns the cases of the named contenders in the order given, and then the candidates'."""
    everything = Settings(workloads=[workload_choice], sizes=[n], pattern=re.compile(""))
    (workload,) = everything.workload_names
    offered = choose(catalog, everything, candidates, own_work)
    cases = {case.generator: case for case in offered if isinstance(case, Enumeration)}
    for name in names + candidates:
        if name not in cases:
            if name in (*catalog.contenders, *candidates):
                raise PermbenchError(f"'{name}' has no workload '{workload}'")
            known = ", ".join([*(entry.name for entry in catalog.offered), *candidates])
            raise PermbenchError(f"unknown generator {name!r}; known: {known}")
    return [cases[name] for name in dict.fromkeys(names + candidates)]
