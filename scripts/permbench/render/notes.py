"""The sentences that say how the figures of a table or chart were found."""

from collections.abc import Iterable

from permbench.analysis.figures import Figures
from permbench.analysis.view import BuildView, Setting
from permbench.published import PUBLISHED_N
from permbench.results.model import LAYOUTS, SAMPLED, Cell, Measurement, Run


def method(measurements: Iterable[Measurement]) -> str:
    """Whole or sampled, or which are which."""
    listed = list(measurements)
    whole = list(dict.fromkeys(each.case.generator for each in listed if each.method != SAMPLED))
    if any(each.method == SAMPLED for each in listed):
        return "sampled" + (f", but {', '.join(whole)} whole" if whole else "")
    return "whole runs"


def constant_columns(measurements: Iterable[Measurement]) -> list[str]:
    """Said beside any figure of a workload that reads columns."""
    reads = any(
        each.case.form == "columns" and each.case.workload not in ("barrier", "callback")
        for each in measurements
    )
    return ["On columns, the work for the constant ones is done once a block."] if reads else []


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
    cause = "flags" if any(len(set(each.offsets)) < LAYOUTS for each in fewer) else "few rounds"
    return [
        f"The {cause} leave {_who(names)} only {min(map(count, fewer))} of {LAYOUTS} code layouts."
    ]


def basis(shown: Iterable[tuple[BuildView, Measurement]]) -> list[str]:
    """What the intervals are, and what casts doubt on them."""
    pairs = list(shown)
    measurements = [each for _, each in pairs]
    if not measurements:
        return []
    rounds = min(len(each.samples_s) for each in measurements)
    level = f"95% intervals over {rounds} rounds." if rounds > 1 else "One round, so no interval."
    plain = list(
        dict.fromkeys(each.case.generator for view, each in pairs if not view.is_alone(each))
    )
    kind = "Times are with the core alone."
    if not any(view.is_alone(each) for view, each in pairs):
        kind = "Times are plain: they include whatever load there was."
    elif plain:
        kind = f"Times are with the core alone, but plain, with load, for {_who(plain)}."
    return [f"{level} {kind}", *_layouts(measurements)]


def probes(run: Run) -> str:
    """One line on what they found."""
    found = run.probes
    if found is None:
        return "This result is from before the probes, so its times are plain, with load."
    if found.problem:
        return f"Times are plain, with load, and there are no cycles, since {found.problem}."
    if not any(each.widths for each in run.timed()):
        return "Times are plain, with load: the probes cannot follow threads or long samples."
    if not any(Figures(each, found).alone for each in run.timed()):
        how = (
            f"alone only {found.share_alone:.0%} of the time"
            if found.share_alone >= 0.01
            else "never alone"
        )
        return f"The core was {how}, so times are plain, with load, and there are no cycles."
    return f"The core was alone {found.share_alone:.0%} of the time."


def caveats(run: Run, setting: Setting) -> list[str]:
    notes = ["Partial run: it ended before its last round."] if run.partial else []
    if setting.n != PUBLISHED_N:
        notes.append(
            f"{'Quick run: measured' if run.quick else 'Measured'} at n = {setting.n}, not the "
            f"published n = {PUBLISHED_N}. Even the ratios can change with n."
        )
    return notes


def cell_label(cell: Cell) -> str:
    flags, array, exchange, visit = cell.flags, cell.array, cell.exchange, cell.visit
    arrays = {"array": "plain array", "vector": "std::vector"}
    exchanges = {"written-out": "written out", "function": "as a function", "std-swap": "std::swap"}
    visits = {"omitted": "visit omitted", "barrier": "barrier"}
    return (
        f"C++ {flags}, {arrays.get(array, array)}, exchange {exchanges.get(exchange, exchange)}, "
        f"{visits.get(visit, visit)}"
    )
