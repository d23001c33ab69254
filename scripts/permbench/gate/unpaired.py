"""Judges two stored results against each other, for `permbench compare`.

Their samples were taken at different times, so load does not cancel as it does in paired.py. Each
benchmark is judged in whatever load changes least, and its interval allows for the drift.
"""

import math
from collections import Counter
from dataclasses import replace

from permbench.analysis import crowding, statistics
from permbench.analysis.drift import LUCK, Drift, Load, Move
from permbench.analysis.series import (
    is_below_resolution,
    on_one_scale,
    remark,
    typical_s,
    with_expected_exits,
)
from permbench.analysis.statistics import Estimate, Mean
from permbench.analysis.verdict import GROSS, is_gross, is_within
from permbench.gate.stored import Stored, Unit, benchmarks_of
from permbench.gate.verdicts import FALSE_ALARM_RATE, Comparison, are_apart, unequal_repeats
from permbench.results.cases import Enumeration
from permbench.results.common import Result, Series
from permbench.results.model import ADDED, BROKEN, GOOGLE_BENCHMARK, HYPERFINE, REMOVED, UNDECIDED
from permbench.results.names import former_names

UNPAIRED = (
    "The samples are unpaired, so the intervals allow for the drift between the two runs. "
    "'permbench check' sees smaller changes."
)
_IN_CYCLES = "Cycles are those of one permutation or call. The clock rate does not change them."
_UNLIKE = (
    "Warning: an estimate can be a fifth off the whole run, so between the two only a change of "
    f"{GROSS} times gets a verdict. Time the older side again."
)


def _sizes(result: Result) -> str | None:
    """Lists the values of n that the run enumerated, or returns None if there are none."""
    cases = [measurement.case for measurement in result.run.measurements] if result.run else []
    sizes = {case.n for case in cases if isinstance(case, Enumeration)}
    return ", ".join(map(str, sorted(sizes))) or None


def _kernels(result: Result) -> str | None:
    builds = result.run.builds if result.run else []
    return ", ".join(sorted({build.isa for build in builds if build.isa})) or None


def _warnings(old: Result, new: Result) -> list[str]:
    """Warns of what differs between the results besides the code, and of partial runs."""
    facts = {
        "the tool": (old.tool, new.tool),
        "the machine": (old.machine, new.machine),
        "the compiler": (old.compiler, new.compiler),
        "the build type": (old.build_type, new.build_type),
        "n": (_sizes(old), _sizes(new)),
        "the block kernel": (_kernels(old), _kernels(new)),
    }
    differences = [
        f"Warning: {fact} differs: {old_value} against {new_value}."
        for fact, (old_value, new_value) in facts.items()
        if old_value and new_value and old_value != new_value
    ]
    return differences + [
        f"Warning: {result.label} is a partial run."
        for result in (old, new)
        if result.run and result.run.partial
    ]


def _how_to_match(old: Result, new: Result) -> str:
    """Returns advice for two results that have no benchmark in common."""
    if old.tool != new.tool:
        return "Each tool has its own names, so compare two results of one tool."
    if new.tool == HYPERFINE:
        return "Give the old and the new command one name, with hyperfine's --command-name."
    if _sizes(new):
        return "Use the same -n, workloads and builds."
    return "They are matched by name, so run the same benchmarks, with the same filter."


def _sampling_option(result: Result, *sides: Series) -> str:
    """Returns the option of the result's tool that would give enough samples for an interval."""
    if result.tool == HYPERFINE and not all(series.samples_s for series in sides):
        return "--export-json"  # its CSV does not say how many runs there were
    flags = {GOOGLE_BENCHMARK: "--benchmark_repetitions=10", HYPERFINE: "--runs 10"}
    return flags.get(result.tool, "--rounds 10")


def _remarks(old: Stored | None, new: Stored | None) -> str:
    found = ((side, entry and remark(entry.series)) for side, entry in (("old", old), ("new", new)))
    return "; ".join(f"{side}: {text}" for side, text in found if text)


class _Judge:
    """Compares the benchmarks of two results by name, and collects notes on how it did so."""

    def __init__(self, old: Result, new: Result, threshold: float) -> None:
        """If each result has one build, they are compared whatever those builds are. Otherwise the
        names include the build, so that only like builds are compared."""
        name_builds = any(result.run and result.run.has_several_builds for result in (old, new))
        before, self.after = (
            benchmarks_of(result, name_builds=name_builds) for result in (old, new)
        )
        # A benchmark whose name changed only in its run settings goes by its new name.
        self._new_names = {
            old_name: new_name for new_name, old_name in former_names(before, self.after).items()
        }
        self.before = {self._new_names.get(name, name): entry for name, entry in before.items()}
        self._shared = [
            (entry, self.after[name]) for name, entry in self.before.items() if name in self.after
        ]
        self._threshold, self._results = threshold, (old, new)
        self._namesakes = [
            Counter(map(self._family, side.values())) for side in (self.before, self.after)
        ]
        self._crowding = crowding.of(old), crowding.of(new)
        self._drifts = {unit: self._drift_in(unit) for unit in Unit}
        self.notes: dict[str, None] = {}  # an ordered set

    def _family(self, entry: Stored) -> str:
        """Returns the benchmark's name without the number that tells repeats of a name apart."""
        name = entry.series.shared_name or entry.series.name
        return self._new_names.get(name, name)

    def _only_computes(self, old: Stored, new: Stored) -> bool:
        before, after = self._crowding
        return before.only_computes(old.series) and after.only_computes(new.series)

    def _unit_of(self, old: Stored, new: Stored) -> Unit:
        """Chooses CPU time if either run was crowded. If both were, and the files have too few CPU
        times for an interval, the wall clock tells more."""
        if old.cycles and new.cycles:
            return Unit.CYCLES
        crowded = [crowd.is_seen for crowd in self._crowding]
        has_interval = old.on_cpu.plain.freedom and new.on_cpu.plain.freedom
        is_better = any(crowded) and (has_interval or not all(crowded))
        return Unit.CPU if is_better and self._only_computes(old, new) else Unit.SECONDS

    def _drift_in(self, unit: Unit) -> Drift:
        """No change to libperm affects a peer or a listing, so those are the controls."""
        moves = []
        for old, new in self._shared:
            before, after = old.mean(unit), new.mean(unit)
            is_in_unit = unit is not Unit.CPU or self._unit_of(old, new) is unit
            if before and after and is_in_unit and old.timing == new.timing:
                moves.append(Move(after.value - before.value, old.shows_load))
        loads = []
        for result, crowd in zip(self._results, self._crowding, strict=True):
            probes = result.run.probes if result.run and unit is Unit.CYCLES else None
            loads.append(Load(probes.load_factor if probes else None, crowd.is_seen))
        machines = {result.machine for result in self._results} - {None}
        # permbench's own rounds renew the process, so its luck is in their intervals.
        luck = 0 if all(result.run for result in self._results) else LUCK
        least = math.log(GROSS) if len(machines) > 1 else luck
        return Drift.between(loads[0], loads[1], moves, least)

    def _note_load(self, unit: Unit) -> None:
        if unit is Unit.CYCLES:
            self.notes[_IN_CYCLES] = None
        if factors := [crowd.factor for crowd in self._crowding if crowd.is_seen]:
            self.notes[
                f"Waiting for a core may have stretched wall-clock times {max(factors):.1f} times."
            ] = None
        common = math.exp(max(self._drifts[unit].common, key=abs))
        if not is_within(common, self._threshold):
            self.notes[
                f"A change of load may have multiplied all {unit} by {common:.2f}, so a benchmark "
                "gets a verdict only if that does not explain it."
            ] = None

    def _with_waiting(self, ratio: Estimate, old: Stored, new: Stored, unit: Unit) -> Estimate:
        """Widens an interval by what cannot be told from waiting for a core."""
        before, after = self._crowding
        if unit is Unit.CPU and after.is_seen and not after.is_certain:
            return replace(ratio, high=max(ratio.high, math.exp(new.plain.value - old.plain.value)))
        if unit is not Unit.SECONDS or not new.is_by_wall_clock:
            return ratio
        if before.is_seen and self._only_computes(old, new):
            in_cpu = math.exp(new.on_cpu.plain.value - old.on_cpu.plain.value)
            return replace(ratio, low=min(ratio.low, in_cpu), high=max(ratio.high, in_cpu))
        return replace(ratio, low=ratio.low / after.factor, high=ratio.high * before.factor)

    def _show_figures(self, row: Comparison, old: Stored, new: Stored, unit: Unit) -> Mean:
        """Sets the row's two figures and its note, and returns the logarithm of their ratio."""
        before, after = old.mean(unit), new.mean(unit)
        assert before and after
        log_ratio = statistics.unpaired(after, before)
        counts = [len(side.series.samples_s) for side in (old, new)]
        if unit is Unit.CYCLES:
            row.old_cycles = math.exp(before.value) / old.items
            row.new_cycles = row.old_cycles * math.exp(log_ratio.value)
            row.new_s = row.old_s and row.old_s * math.exp(log_ratio.value)
        elif log_ratio.freedom:
            row.old_s, row.new_s = math.exp(before.value), math.exp(after.value)
        else:
            sides = (old.on_cpu, new.on_cpu) if unit is Unit.CPU else (old, new)
            row.old_s, row.new_s = (typical_s(side.series) for side in sides)
            why = f"too few samples: {counts[0]} and {counts[1]}"
            why = why if all(counts) else _remarks(old, new)
            advice = f"{why}; add {_sampling_option(self._results[1], old.series, new.series)}"
            has_samples = old.plain.freedom and new.plain.freedom
            row.note = "only the mean CPU time" if has_samples else advice
            return Mean(math.log((row.new_s or 1) / (row.old_s or 1)))
        if not all(counts):
            row.note = "from mean, deviation and repetitions"
        elif new.figures or unit is Unit.CPU:
            row.note = f"{new.timing}, {unit}".removeprefix(", ")
        return log_ratio

    def _judge(self, row: Comparison, old: Stored, new: Stored) -> None:
        unit = self._unit_of(old, new)
        log_ratio, drift = self._show_figures(row, old, new, unit), self._drifts[unit]
        self._note_load(unit)
        plain, usual, corrected = (
            self._with_waiting(ratio, old, new, unit)
            for ratio in (
                Estimate.point(math.exp(log_ratio.value)),
                log_ratio.estimate(FALSE_ALARM_RATE),
                log_ratio.estimate(FALSE_ALARM_RATE / len(self._shared)),
            )
        )
        if log_ratio.freedom:
            usual = drift.allowed_for(usual, for_alarm=False)
            corrected = drift.allowed_for(corrected, for_alarm=True)
        # Waiting for a core can stretch a time by far more than a gross change.
        sides = (old.on_cpu, new.on_cpu) if unit is Unit.CPU else (old, new)
        apart = are_apart(*(side.samples_s for side in sides))
        least = plain.low if plain.value > 1 else 1 / plain.high
        row.judge(usual, corrected, self._threshold, apart=apart and least > 1 and is_gross(least))

    def _measure(self, row: Comparison, old: Stored, new: Stored) -> None:
        """Gives `row` its ratio and verdict, if both sides have a usable time."""
        apart = are_apart(old.samples_s, new.samples_s)
        if is_below_resolution(old.series) or is_below_resolution(new.series):
            has_medians = all(typical_s(side.series) for side in (old, new))
            # If the median is zero, the largest sample stands in. That understates the change.
            old_s, new_s = (typical_s(side.series) or max(side.samples_s) for side in (old, new))
            if old_s and new_s and (has_medians or (apart and is_gross(new_s / old_s))):
                row.old_s, row.new_s = old_s, new_s
                ratio = Estimate.point(new_s / old_s)
                row.judge(ratio, ratio, self._threshold, apart=apart)
        elif old.figures and new.figures and old.timing != new.timing:
            row.note, self.notes[_UNLIKE] = f"{new.timing} against {old.timing}", None
            ratio = Estimate.point(new.figures.time.value / old.figures.time.value)
            row.judge(ratio, ratio, self._threshold, apart=apart)
        elif old.seconds and new.seconds:
            self._judge(row, old, new)

    def compare(self, name: str) -> Comparison:
        """Returns the verdict on one benchmark, which may be on one side only."""
        old, new = self.before.get(name), self.after.get(name)
        sides, remarks = [entry.series for entry in (old, new) if entry], _remarks(old, new)
        old_s, new_s = (entry.seconds if entry else None for entry in (old, new))
        comparison = Comparison(name, UNDECIDED, old_s, new_s, note=remarks)
        family = self._family(new or self.before[name])
        namesakes = [counts[family] for counts in self._namesakes]
        if new and any(series.error for series in sides):
            comparison.verdict, comparison.broken_now = BROKEN, bool(new.series.error)
        elif all(namesakes) and namesakes[0] != namesakes[1]:
            comparison.note = unequal_repeats(*namesakes)
        elif old is None or new is None:
            comparison.verdict = ADDED if old is None else REMOVED
        else:
            comparison.note = ""
            self._measure(comparison, old, new)
            # Where a side has no samples, a note on the comparison has said so.
            is_said = comparison.note and not all(series.samples_s for series in sides)
            was = [f"it was {old.series.name}"] if old.series.name != name else []
            comparison.note = "; ".join(
                filter(None, [comparison.note, remarks * (not is_said), *was])
            )
        return comparison


def compare(old: Result, new: Result, threshold: float) -> tuple[list[Comparison], list[str]]:
    """Returns the verdicts on all benchmarks of either result, and the notes to print with them."""
    old, new = on_one_scale(with_expected_exits([old, new]))
    judge = _Judge(old, new, threshold)
    comparisons = [judge.compare(name) for name in judge.before | judge.after]
    notes = [UNPAIRED, *judge.notes, *_warnings(old, new)]
    if not judge.before.keys() & judge.after.keys():
        notes.append(f"Warning: no benchmark is in both. {_how_to_match(old, new)}")
    return comparisons, notes
