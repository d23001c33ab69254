"""The notes that tell a reader how the figures in a table or chart were measured. A parameter named
`shown` has the measurements that the table or chart shows, each with its build."""

import math
import re
from collections.abc import Collection, Iterable, Sequence

from permbench.analysis.view import BuildView, Setting, builds_of
from permbench.published import ORDERS_OF_TABLE_2, PUBLISHED_N
from permbench.results.cases import Case, Columns, Listing
from permbench.results.model import BASELINE, LAYOUTS, Cell, Measurement, Run

INTERVALS = "Intervals are at 95% confidence."
_DEFAULT_ENDING = re.compile(r"/barrier/\d+$")


def estimate_mark(shown: Iterable[tuple[BuildView, Measurement]]) -> str:
    """Returns what to append to a title or an axis label if any of these times is an estimate, that
    is, scaled up from a part of a run. It is empty if none is."""
    estimated = [measurement.is_estimate for _, measurement in shown]
    if not any(estimated):
        return ""
    return " (estimates)" if all(estimated) else " (partly estimates)"


def _estimates_note(measurements: list[Measurement]) -> list[str]:
    """Returns a note on which times are estimates, if any are."""
    estimated = [measurement for measurement in measurements if measurement.is_estimate]
    whose = "Times" if len(estimated) == len(measurements) else f"The times of {_who(estimated)}"
    return [f"{whose} are estimates, scaled up from 5 to 10 ms of each run."] if estimated else []


def constant_columns(measurements: Iterable[Measurement]) -> list[str]:
    """Returns a note that explains a column generator's speed, if one is shown with a workload that
    reads its columns. Such a workload handles the positions that do not change only once a
    block."""
    reads_columns = any(
        isinstance(measurement.case, Columns)
        and measurement.case.workload in ("derangements", "tour")
        and measurement.case.order in ORDERS_OF_TABLE_2
        for measurement in measurements
    )
    note = "Column generators do the work for unchanging positions once for 720 permutations."
    return [note] if reads_columns else []


def _name_in_note(case: Case) -> str:
    """Names a case in a note. All builds of the listings in the grid of conditions share a name."""
    in_grid = isinstance(case, Listing) and case.conditions
    return "the article's conditions" if in_grid else case.generator


def _who(measurements: list[Measurement]) -> str:
    """Names the generators that a note is about, or counts their benchmarks if there are many."""
    cases = dict.fromkeys(measurement.case for measurement in measurements)
    names = dict.fromkeys(map(_name_in_note, cases))
    return ", ".join(names) if len(names) <= 3 else f"{len(cases)} benchmarks"


def _layouts_note(measurements: list[Measurement]) -> list[str]:
    """Returns a warning if some benchmark was timed in fewer code layouts than usual."""

    def layouts_used(timing: Measurement) -> int:
        # Format 2 used every layout in each round. Later formats use one layout a round.
        all_in_each_round = timing.bursts and timing.layouts == 1
        return len(set(timing.offsets[: LAYOUTS if all_in_each_round else len(timing.samples_s)]))

    fewer = [timing for timing in measurements if timing.offsets and layouts_used(timing) < LAYOUTS]
    if not fewer:
        return []
    cause = (
        "build leaves"
        if any(len(set(timing.offsets)) < LAYOUTS for timing in fewer)
        else "few rounds leave"
    )
    return [
        f"The {cause} {_who(fewer)} only {min(map(layouts_used, fewer))} of "
        f"{LAYOUTS} code layouts (places in a cache line)."
    ]


def basis(shown: Iterable[tuple[BuildView, Measurement]], *, has_cycles: bool = False) -> list[str]:
    """Returns the usual notes under a table: what the intervals mean, and anything that casts doubt
    on the times. `has_cycles` says that the table shows cycles too."""
    pairs = list(shown)
    measurements = [timing for _, timing in pairs]
    if not measurements:
        return []
    has_intervals = min(len(timing.samples_s) for timing in measurements) > 1
    loaded = [(view, timing) for view, timing in pairs if not view.is_alone(timing)]
    whose = _who([timing for _, timing in loaded])
    views = {view for view, _ in pairs}
    # The loaded times are named only if other times of these builds had the core alone.
    is_mixed = loaded and any(view.is_alone(timing) for view in views for timing in view.timed)
    # Cycles always exclude the load, so beside a time that includes it they need a note.
    cycles_differ = has_cycles and any(view.cycles(timing) for view, timing in loaded)
    return [
        *_estimates_note(measurements),
        INTERVALS if has_intervals else "One sample each, so no interval.",
        *([f"The times of {whose} include the machine's other load."] if is_mixed else []),
        *(["Cycles are from the runs that had the core alone."] if cycles_differ else []),
        *_layouts_note(measurements),
    ]


def probes(run: Run) -> str:
    """Says in one sentence whether another thread shared the core during the run, and what that
    means for the times."""
    readings = run.probes
    with_load = "Times include the machine's other load, and there are no cycles"
    if readings is None:
        return f"{with_load}: an older permbench took them."
    if readings.problem:
        return f"{with_load}, since {readings.problem}."
    if not any(measurement.widths for measurement in run.timed()):
        return f"{with_load}: threads and long samples cannot be watched for it."
    views = builds_of(run)
    all_figures = [view.figures(measurement) for view in views for measurement in view.timed]
    shared = 1 - readings.share_alone
    if not any(figures.alone for figures in all_figures):
        return f"{with_load}: another thread shared the core {shared:.0%} of the time."
    with_all_runs = [figures.printed is figures.plain for figures in all_figures]
    outcome = "all runs count" if all(with_all_runs) else "those samples are left out"
    if any(with_all_runs) and not all(with_all_runs):
        outcome += " where enough others remain"
    return f"Another thread shared the core {shared:.0%} of the time, and {outcome}."


def compiler_of(view: BuildView) -> str:
    """Returns a build's label without its flags. It labels the grid of conditions, whose cells are
    compiled with flags of their own."""
    return view.label.removesuffix(f" {view.build.flags}")


def short_names(names: Collection[str]) -> dict[str, str]:
    """Maps each benchmark's name to the one to show. The ending of the default workload, such as
    "/barrier/12", is dropped if all the names have the same one."""
    ends = {match[0] if (match := _DEFAULT_ENDING.search(name)) else "" for name in names}
    end = ends.pop() if len(ends) == 1 else ""
    return {name: name.removesuffix(end) for name in names}


def visited(search: Measurement) -> str:
    """Says how many permutations a pruned search did not skip."""
    case = search.case
    return (
        f"{case.generator} visited {search.visited or 0:,} of the {math.factorial(case.n):,} "
        "permutations."
    )


def generator(name: str) -> str:
    """Returns a generator's name as it is written in a sentence."""
    return "std::next_permutation" if name == BASELINE else name


def listed(words: Sequence[str]) -> str:
    """Joins one or more words as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def partial(run: Run) -> list[str]:
    """Returns a warning if the run was stopped early."""
    return ["Partial run: it ended before its last round."] if run.partial else []


def other_n(run: Run, setting: Setting) -> list[str]:
    """Returns a warning if the times are not for the n of those published in Table 2."""
    note = (
        f"{'Quick run: measured' if run.quick else 'Measured'} at n = {setting.n}, not the "
        f"published n = {PUBLISHED_N}. Even the ratios can change with n."
    )
    return [note] if setting.n != PUBLISHED_N else []


def cell_label(cell: Cell) -> str:
    """Describes how one cell of the grid of conditions builds the article's listings."""
    arrays = {"array": "plain array", "vector": "std::vector"}
    exchanges = {"written-out": "written out", "function": "as a function", "std-swap": "std::swap"}
    visits = {"omitted": "visit omitted", "barrier": "empty visit"}
    return (
        f"C++ {cell.flags}, {arrays.get(cell.array, cell.array)}, exchange "
        f"{exchanges.get(cell.exchange, cell.exchange)}, {visits.get(cell.visit, cell.visit)}"
    )
