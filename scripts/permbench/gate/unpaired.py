"""Judges two stored results against each other, for `permbench compare`.

Their samples were taken at different times, so load does not cancel as it does in paired.py. The
ratio is therefore of cycles where both sides have them. Where the load may have differed, the
interval of such a ratio allows for it, and a ratio of seconds must be gross to get a verdict.
"""

import functools
import math
import statistics as plain_statistics
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

from permbench.analysis import statistics
from permbench.analysis.figures import Figures
from permbench.analysis.series import BELOW_RESOLUTION, remark, typical_s, with_expected_exits
from permbench.analysis.statistics import FEWEST_UNPAIRED, Estimate, Mean, Rounds
from permbench.analysis.verdict import GROSS, UNDECIDED, is_gross, is_within
from permbench.gate.verdicts import (
    ADDED,
    BROKEN,
    REMOVED,
    Comparison,
    are_apart,
    unequal_repeats,
)
from permbench.results.cases import Enumeration
from permbench.results.load import series_of
from permbench.results.model import GOOGLE_BENCHMARK, HYPERFINE, Result, Series
from permbench.results.names import former_names

UNPAIRED = (
    "The samples are unpaired: whatever else differed between the two runs looks like "
    "a change in the code. 'permbench check' is the reliable gate."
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


@dataclass(frozen=True)
class _Entry:
    """One benchmark of one result. Only permbench's own runs have `figures`."""

    series: Series
    figures: Figures | None

    @property
    def timing(self) -> str:
        """Either "whole" or "estimate". It is empty for another tool's file, which does not say."""
        return self.series.measurement.method.word if self.series.measurement else ""

    @property
    def items(self) -> int:
        return self.series.measurement.case.items if self.series.measurement else 1

    @property
    def shows_load(self) -> bool:
        return self.series.measurement.case.shows_load if self.series.measurement else False

    @property
    def seconds(self) -> float | None:
        return self.figures.time.value if self.figures else typical_s(self.series)

    @property
    def samples_s(self) -> list[float]:
        """The samples or, if there are none, the file's summary as a single sample."""
        return self.series.samples_s or [self.series.summary_s or 0]

    def cycles(self) -> Mean | None:
        """Returns the mean logarithm of the cycles, if there are enough samples of them."""
        rounds = self.figures and self.figures.comparable_cycles
        return rounds.mean() if rounds and len(rounds.logs) >= FEWEST_UNPAIRED else None

    def plain(self) -> Mean:
        """Returns the mean logarithm of the time.

        With too few samples it uses the file's mean and deviation. Without those it has no
        variance, and so gives no interval.
        """
        samples, spread = self.series.samples_s, self.series.spread
        if len(samples) >= FEWEST_UNPAIRED:
            # A zero has no logarithm, so the least other sample stands in until it is trimmed.
            least = min(filter(None, samples), default=1)
            rounds = Rounds.of([sample or least for sample in samples])
            return (self.figures.seconds if self.figures else rounds).mean()
        return Mean.of_spread(spread) if spread else Mean(math.log(self.seconds or 1))


def _entries(result: Result, *, name_builds: bool) -> dict[str, _Entry]:
    run = result.run
    entries = {}
    for series in series_of(run, name_builds=name_builds) if run else result.series:
        measurement = series.measurement if series.samples_s else None
        entries[series.name] = _Entry(
            series, Figures(measurement, run.probes) if run and measurement else None
        )
    return entries


def _median_ratio(
    pairs: list[tuple[_Entry, _Entry]], mean: Callable[[_Entry], Mean | None]
) -> float | None:
    means = [(mean(old), mean(new)) for old, new in pairs]
    logs = [new.value - old.value for old, new in means if old and new]
    return math.exp(plain_statistics.median(logs)) if logs else None


class _Judge:
    """Compares the benchmarks of two results by name, and collects notes on how it did so."""

    def __init__(self, old: Result, new: Result, threshold: float) -> None:
        """If each result has one build, they are compared whatever those builds are. Otherwise the
        names include the build, so that only like builds are compared."""
        name_builds = any(result.run and len(result.run.builds) > 1 for result in (old, new))
        before, self.after = (_entries(result, name_builds=name_builds) for result in (old, new))
        # A benchmark whose name changed only in its run settings goes by its new name.
        self._new_names = {
            old_name: new_name for new_name, old_name in former_names(before, self.after).items()
        }
        self.before = {self._new_names.get(name, name): entry for name, entry in before.items()}
        shared = [
            (entry, self.after[name]) for name, entry in self.before.items() if name in self.after
        ]
        self._threshold = threshold
        self._shared_count = len(shared)
        self._new = new
        self._namesakes = [
            Counter(map(self._family, side.values())) for side in (self.before, self.after)
        ]
        # No change to libperm affects a peer or a listing, so their ratio shows how the machine's
        # load differed.
        peers = [
            (earlier, later)
            for earlier, later in shared
            if earlier.shows_load
            and earlier.seconds
            and later.seconds
            and earlier.timing == later.timing
        ]
        self._peers_in_seconds = _median_ratio(peers, _Entry.plain)
        self._peers_in_cycles = _median_ratio(peers, _Entry.cycles)
        self.notes: dict[str, None] = {}  # an ordered set

    def _family(self, entry: _Entry) -> str:
        """Returns the benchmark's name without the number that tells repeats of a name apart."""
        name = entry.series.shared_name or entry.series.name
        return self._new_names.get(name, name)

    def _load_differed(self) -> bool:
        """Whether the median peer's seconds changed past the threshold; if so, it adds a note."""
        ratio = self._peers_in_seconds
        if differed := ratio is not None and not is_within(ratio, self._threshold):
            self.notes[
                f"The peers took {ratio:.2f} times as long, so the load differed. Without cycles, "
                f"only a change of {GROSS} times gets a verdict."
            ] = None
        return differed

    def _allowing_for_load(self, ratio: Estimate, old: Figures, new: Figures) -> Estimate:
        """Widens the interval of a ratio of cycles by what sharing the core can explain, unless the
        peers show that the load was the same."""
        peers = self._peers_in_cycles
        if (old.was_alone and new.was_alone) or (peers and is_within(peers, self._threshold)):
            return ratio
        self.notes[
            f"Another thread shared the core for {old.shared:.0%} and {new.shared:.0%} of the two "
            "runs, and the intervals allow for that."
        ] = None
        return replace(ratio, low=ratio.low / new.load_factor, high=ratio.high * old.load_factor)

    def _ratio(self, row: Comparison, old: _Entry, new: _Entry, alpha: float) -> Estimate:
        """Returns the ratio of new to old, with an interval only where the samples support one.

        It also sets the two figures in `row` that give this ratio, and a note on what they
        are or on why there is no interval.
        """
        if old.figures and new.figures and old.timing != new.timing:
            row.note = f"{new.timing} against {old.timing}"
            self.notes[_UNLIKE] = None
            return Estimate.point(new.figures.time.value / old.figures.time.value)
        before, after = old.cycles(), new.cycles()
        counts = [len(side.series.samples_s) for side in (old, new)]
        if before and after and old.figures and new.figures:
            row.note = f"{new.timing}, cycles"
            self.notes[_IN_CYCLES] = None
            ratio = statistics.unpaired_ratio(after, before, alpha)
            ratio = self._allowing_for_load(ratio, old.figures, new.figures)
            row.old_cycles = math.exp(before.value) / old.items
            row.new_cycles = row.old_cycles * ratio.value
            row.new_s = row.old_s and row.old_s * ratio.value
            return ratio
        ratio = statistics.unpaired_ratio(new.plain(), old.plain(), alpha)
        row.old_s, row.new_s = (math.exp(side.plain().value) for side in (old, new))
        if not ratio.level:
            row.old_s, row.new_s = (typical_s(side.series) for side in (old, new))
            why = f"too few samples: {counts[0]} and {counts[1]}" if all(counts) else row.note
            row.note = f"{why}; add {_sampling_option(self._new, old.series, new.series)}"
            return Estimate.point((row.new_s or 1) / (row.old_s or 1))
        if self._load_differed():
            row.note = "the load differed"
            return Estimate.point(ratio.value)
        if not all(counts):
            row.note = "from mean, deviation and repetitions"
        elif old.figures and new.figures:
            row.note = f"{new.timing}, seconds"
        return ratio

    def _measure(self, row: Comparison, old: _Entry, new: _Entry) -> None:
        """Gives `row` its ratio and verdict, if both sides have a usable time."""
        apart = are_apart(old.samples_s, new.samples_s)
        if BELOW_RESOLUTION in row.note:
            has_medians = all(typical_s(side.series) for side in (old, new))
            # If the median is zero, the largest sample stands in. That understates the change.
            old_s, new_s = (typical_s(side.series) or max(side.samples_s) for side in (old, new))
            if old_s and new_s and (has_medians or (apart and is_gross(new_s / old_s))):
                row.old_s, row.new_s = old_s, new_s
                ratio = Estimate.point(new_s / old_s)
                row.judge(lambda _: ratio, self._threshold, apart=apart)
        elif old.seconds and new.seconds:
            ratio_at = functools.partial(self._ratio, row, old, new)
            row.judge(ratio_at, self._threshold, self._shared_count, apart=apart)

    def compare(self, name: str) -> Comparison:
        """Returns the verdict on one benchmark, which may be on one side only."""
        old, new = self.before.get(name), self.after.get(name)
        sides = {label: entry.series for label, entry in (("old", old), ("new", new)) if entry}
        remarks = [
            f"{label}: {remark(series)}" for label, series in sides.items() if remark(series)
        ]
        old_s, new_s = (entry.seconds if entry else None for entry in (old, new))
        comparison = Comparison(name, UNDECIDED, old_s, new_s, note="; ".join(remarks))
        sampled = [series.samples_s for series in sides.values()]
        family = self._family(new or self.before[name])
        namesakes = [counts[family] for counts in self._namesakes]
        if new and any(series.error for series in sides.values()):
            comparison.verdict, comparison.broken_now = BROKEN, bool(new.series.error)
        elif all(namesakes) and namesakes[0] != namesakes[1]:
            comparison.note = unequal_repeats(*namesakes)
        elif old is None or new is None:
            comparison.verdict = ADDED if old is None else REMOVED
        else:
            self._measure(comparison, old, new)
            lost = [text for text in remarks if text not in comparison.note and all(sampled)]
            was = [f"it was {old.series.name}"] if old.series.name != name else []
            comparison.note = "; ".join(filter(None, [comparison.note, *lost, *was]))
        return comparison


def compare(old: Result, new: Result, threshold: float) -> tuple[list[Comparison], list[str]]:
    """Returns the verdicts on all benchmarks of either result, and the notes to print with them."""
    old, new = with_expected_exits([old, new])
    judge = _Judge(old, new, threshold)
    comparisons = [judge.compare(name) for name in judge.before | judge.after]
    notes = [UNPAIRED, *judge.notes, *_warnings(old, new)]
    if not judge.before.keys() & judge.after.keys():
        notes.append(f"Warning: no benchmark is in both. {_how_to_match(old, new)}")
    return comparisons, notes
