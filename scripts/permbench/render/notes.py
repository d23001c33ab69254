"""The sentences that say how the figures of a table or chart were found."""

import math
import re
from collections.abc import Collection, Iterable, Sequence

from permbench.analysis.view import BuildView, Setting, builds_of
from permbench.published import ORDERS_OF_TABLE_2, PUBLISHED_N
from permbench.results.cases import Case, Columns, Listing
from permbench.results.model import BASELINE, LAYOUTS, Cell, Measurement, Run

INTERVALS = "Intervals are at 95% confidence."
_BUILT_IN_END = re.compile(r"/barrier/\d+$")


def estimate_mark(shown: Iterable[tuple[BuildView, Measurement]]) -> str:
    """What follows a title or an axis's label where any of these times is an estimate."""
    kinds = {each.is_estimate for _, each in shown}
    return "" if True not in kinds else " (partly estimates)" if False in kinds else " (estimates)"


def _method(measurements: list[Measurement]) -> list[str]:
    estimated = list(dict.fromkeys(_spoken(e.case) for e in measurements if e.is_estimate))
    is_all = all(each.is_estimate for each in measurements)
    whose = "Times" if is_all else f"The times of {_who(estimated)}"
    return [f"{whose} are estimates, scaled up from 5 to 10 ms of each run."] * bool(estimated)


def constant_columns(measurements: Iterable[Measurement]) -> list[str]:
    """Said beside any figure of a workload that reads columns."""
    reads = any(
        isinstance(each.case, Columns)
        and each.case.workload in ("derangements", "tour")
        and each.case.order in ORDERS_OF_TABLE_2
        for each in measurements
    )
    return (
        ["Column generators do the work for unchanging positions once for 720 permutations."]
        if reads
        else []
    )


def _spoken(case: Case) -> str:
    in_grid = isinstance(case, Listing) and ":" in case.generator
    return "the article's conditions" if in_grid else case.generator


def _who(names: list[str]) -> str:
    return ", ".join(names) if len(names) <= 3 else f"{len(names)} benchmarks"


def _layouts(measurements: list[Measurement]) -> list[str]:
    def count(each: Measurement) -> int:
        all_in_each_round = each.bursts and each.layouts == 1
        return len(set(each.offsets[: LAYOUTS if all_in_each_round else len(each.samples_s)]))

    fewer = [each for each in measurements if each.offsets and count(each) < LAYOUTS]
    if not fewer:
        return []
    names = list(dict.fromkeys(each.case.generator for each in fewer))
    cause = (
        "build leaves"
        if any(len(set(each.offsets)) < LAYOUTS for each in fewer)
        else "few rounds leave"
    )
    return [
        f"The {cause} {_who(names)} only {min(map(count, fewer))} of {LAYOUTS} code layouts "
        "(places in a cache line)."
    ]


def basis(shown: Iterable[tuple[BuildView, Measurement]], *, has_cycles: bool = False) -> list[str]:
    """What the intervals are, and what casts doubt on them."""
    pairs = list(shown)
    measurements = [each for _, each in pairs]
    if not measurements:
        return []
    has_intervals = min(len(each.samples_s) for each in measurements) > 1
    loaded = list(dict.fromkeys(_spoken(e.case) for view, e in pairs if not view.is_alone(e)))
    views = {view for view, _ in pairs}
    is_mixed = loaded and any(view.is_alone(each) for view in views for each in view.timed)
    has_both = any(view.cycles(each) and not view.is_alone(each) for view, each in pairs)
    return [
        *_method(measurements),
        INTERVALS if has_intervals else "One sample each, so no interval.",
        *([f"The times of {_who(loaded)} include the machine's other load."] if is_mixed else []),
        *["Cycles are from the runs that had the core alone."] * (has_both and has_cycles),
        *_layouts(measurements),
    ]


def probes(run: Run) -> str:
    """One line on what they found."""
    found, loaded = run.probes, "Times include the machine's other load, and there are no cycles"
    if found is None:
        return f"{loaded}: an older permbench took them."
    if found.problem:
        return f"{loaded}, since {found.problem}."
    if not any(each.widths for each in run.timed()):
        return f"{loaded}: threads and long samples cannot be watched for it."
    views = builds_of(run)
    figures, shared = (
        [view.figures(each) for view in views for each in view.timed],
        1 - found.share_alone,
    )
    if not any(each.alone for each in figures):
        return f"{loaded}: another thread shared the core {shared:.0%} of the time."
    if all(each.printed is each.plain for each in figures):
        return f"Another thread shared the core {shared:.0%} of the time, and all runs count."
    return (
        f"No other thread shared the core for {found.share_alone:.0%} of the run, "
        "and only that time counts."
    )


def compiler_of(view: BuildView) -> str:
    """The article's conditions have flags of their own, so they take only this from a label."""
    return view.label.removesuffix(f" {view.build.flags}")


def short_names(names: Collection[str]) -> dict[str, str]:
    """Without the usual workload and n, where all have the same."""
    ends = {found[0] if (found := _BUILT_IN_END.search(name)) else "" for name in names}
    end = ends.pop() if len(ends) == 1 else ""
    return {name: name.removesuffix(end) for name in names}


def visited(search: Measurement) -> str:
    case = search.case
    return (
        f"{case.generator} visited {search.visited or 0:,} of the {math.factorial(case.n):,} "
        "permutations."
    )


def generator(name: str) -> str:
    return "std::next_permutation" if name == BASELINE else name


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def caveats(run: Run, setting: Setting) -> list[str]:
    notes = ["Partial run: it ended before its last round."] if run.partial else []
    if setting.n != PUBLISHED_N:
        notes.append(
            f"{'Quick run: measured' if run.quick else 'Measured'} at n = {setting.n}, not the "
            f"published n = {PUBLISHED_N}. Even the ratios can change with n."
        )
    return notes


def cell_label(cell: Cell) -> str:
    arrays = {"array": "plain array", "vector": "std::vector"}
    exchanges = {"written-out": "written out", "function": "as a function", "std-swap": "std::swap"}
    visits = {"omitted": "visit omitted", "barrier": "empty visit"}
    return (
        f"C++ {cell.flags}, {arrays.get(cell.array, cell.array)}, exchange "
        f"{exchanges.get(cell.exchange, cell.exchange)}, {visits.get(cell.visit, cell.visit)}"
    )
