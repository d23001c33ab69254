"""The notes that tell a reader how the figures in a table or chart were measured. A parameter named
`shown` has the measurements that the table or chart shows, each with its build."""

import math
import re
from collections.abc import Collection, Iterable, Sequence

from permbench.analysis.view import BuildView, Contest
from permbench.build.layouts import ALIGNED_PLACES
from permbench.published import ORDERS_OF_TABLE_2, PUBLISHED_N
from permbench.results.cases import Case, Columns, Listing
from permbench.results.model import BASELINE, LAYOUTS, Cell, Measurement, Probes, Run

INTERVALS = "Intervals are at 95% confidence."
_DEFAULT_ENDING = re.compile(r"/barrier/\d+$")


def estimate_mark(shown: Iterable[tuple[BuildView, Measurement]]) -> str:
    """Returns what to append to a title or an axis label if any of these times is an estimate,
    which a stored result may hold. It is empty if none is."""
    estimated = [measurement.is_estimate for _, measurement in shown]
    if not any(estimated):
        return ""
    return " (estimates)" if all(estimated) else " (partly estimates)"


def sizes(shown: Iterable[tuple[BuildView, Measurement]]) -> str:
    """Lists the values of n at which these times were taken."""
    return ", ".join(map(str, sorted({measurement.case.n for _, measurement in shown})))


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

    # If the layouts work, a function that takes fewer places is only aligned more strictly.
    do_work = any(layouts_used(timing) == LAYOUTS for timing in measurements)
    fewer = [
        timing
        for timing in measurements
        if timing.offsets and layouts_used(timing) < LAYOUTS
        and not (do_work and set(timing.offsets) in ALIGNED_PLACES)
    ]  # fmt: skip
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


def waiting(measurements: Iterable[Measurement]) -> list[str]:
    """Returns a note on the benchmarks that could not take turns, if there are any."""
    waiters = [measurement for measurement in measurements if measurement.waits]
    note = "The wall clock timed {}, as sleeping or further threads do not show in CPU time."
    return [note.format(_who(waiters))] if waiters else []


def basis(
    shown: Iterable[tuple[BuildView, Measurement]], *, has_brackets: bool = True
) -> list[str]:
    """Returns the usual notes under a table: what the intervals mean, and anything that casts doubt
    on the times."""
    measurements = [timing for _, timing in shown]
    if not measurements:
        return []
    has_intervals = min(len(timing.samples_s) for timing in measurements) > 1
    return [
        *_estimates_note(measurements),
        *([INTERVALS] * has_brackets if has_intervals else ["One sample each, so no interval."]),
        *waiting(measurements),
        *_layouts_note(measurements),
    ]


def _load_is_unknown(cause: str) -> str:
    return f"The load is not known, and there are no cycles, since {cause}."


def load(probes: Probes) -> str:
    """Says in one sentence for how much of the time another thread shared the core."""
    if probes.problem:
        return _load_is_unknown(probes.problem)
    if probes.shared is None:
        return "The load is not known, since the full width of this CPU is not known."
    return (
        f"Another thread shared the core {probes.shared:.0%} of the time; "
        "ratios depend on that load."
    )


def load_of(run: Run) -> str:
    """Works like `load`, for a run that may have no readings."""
    if run.probes is None:
        return _load_is_unknown("an older permbench took the times")
    if not (run.probes.problem or any(measurement.widths for measurement in run.timed())):
        return _load_is_unknown("the probes cannot watch what is timed by the wall clock")
    return load(run.probes)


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


def other_n(run: Run, contest: Contest) -> list[str]:
    """Returns a warning if the times are not for the n of those published in Table 2."""
    note = (
        f"{'Quick run: measured' if run.quick else 'Measured'} at n = {contest.n}, not the "
        f"published n = {PUBLISHED_N}. Even the ratios can change with n."
    )
    return [note] if contest.n != PUBLISHED_N else []


def cell_label(cell: Cell) -> str:
    """Describes how one cell of the grid of conditions builds the article's listings."""
    arrays = {"array": "plain array", "vector": "std::vector"}
    exchanges = {"written-out": "written out", "function": "as a function", "std-swap": "std::swap"}
    visits = {"omitted": "visit omitted", "barrier": "empty visit"}
    return (
        f"C++ {cell.flags}, {arrays.get(cell.array, cell.array)}, exchange "
        f"{exchanges.get(cell.exchange, cell.exchange)}, {visits.get(cell.visit, cell.visit)}"
    )
