"""Judges two stored results against each other."""

import functools
import math
import statistics as plain_statistics
from collections import Counter
from dataclasses import dataclass

from permbench.analysis import statistics
from permbench.analysis.figures import Figures
from permbench.analysis.series import BELOW_RESOLUTION, remark, typical_s, with_expected_exits
from permbench.analysis.statistics import FEWEST_UNPAIRED, Estimate, Mean, Rounds
from permbench.analysis.verdict import GROSS, UNDECIDED, is_gross, is_within
from permbench.gate.verdicts import ADDED, BROKEN, REMOVED, Comparison, are_apart, interval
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
    f"{GROSS} times gets a verdict. Time both sides with --whole, or both with --quick."
)


def _sizes(result: Result) -> str | None:
    cases = [each.case for each in result.run.measurements] if result.run else []
    sizes = {case.n for case in cases if isinstance(case, Enumeration)}
    return ", ".join(map(str, sorted(sizes))) or None


def _kernels(result: Result) -> str | None:
    builds = result.run.builds if result.run else []
    return ", ".join(sorted({build.isa for build in builds if build.isa})) or None


def _warnings(old: Result, new: Result) -> list[str]:
    facts = {
        "the tool": (old.tool, new.tool),
        "the machine": (old.machine, new.machine),
        "the compiler": (old.compiler, new.compiler),
        "the build type": (old.build_type, new.build_type),
        "n": (_sizes(old), _sizes(new)),
        "the block kernel": (_kernels(old), _kernels(new)),
    }
    differences = [
        f"Warning: {what} differs: {a} against {b}."
        for what, (a, b) in facts.items()
        if a and b and a != b
    ]
    return differences + [
        f"Warning: {each.label} is a partial run."
        for each in (old, new)
        if each.run and each.run.partial
    ]


def _how_to_match(old: Result, new: Result) -> str:
    if old.tool != new.tool:
        return "Each tool has its own names, so compare two results of one tool."
    if new.tool == HYPERFINE:
        return "Give the old and the new command one name, with hyperfine's --command-name."
    if _sizes(new):
        return "Use the same -n, workloads and builds."
    return "They are matched by name, so run the same benchmarks, with the same filter."


def _advice(result: Result, *sides: Series) -> str:
    if result.tool == HYPERFINE and not all(each.samples_s for each in sides):
        return "--export-json"  # its CSV does not say how many runs there were
    flags = {GOOGLE_BENCHMARK: "--benchmark_repetitions=10", HYPERFINE: "--runs 10"}
    return flags.get(result.tool, "--rounds 10")


@dataclass(frozen=True)
class _Entry:
    """One benchmark of one file. Only permbench's own have figures."""

    series: Series
    figures: Figures | None

    @property
    def timing(self) -> str:
        """Whether it is whole or an estimate. Another tool's file does not say."""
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
        return self.series.samples_s or [self.series.summary_s or 0]

    def plain(self) -> Mean:
        samples, spread = self.series.samples_s, self.series.spread
        if len(samples) >= FEWEST_UNPAIRED:
            least = min(filter(None, samples), default=1)  # a zero has no logarithm, and is trimmed
            rounds = Rounds.of([each or least for each in samples])
            return (self.figures.plain if self.figures else rounds).mean()
        return Mean.of_spread(spread) if spread else Mean(math.log(self.seconds or 1))


def _entries(result: Result, *, name_builds: bool) -> dict[str, _Entry]:
    run = result.run
    entries = {}
    for each in series_of(run, name_builds=name_builds) if run else result.series:
        own = each.measurement if each.samples_s else None
        entries[each.name] = _Entry(each, Figures(own, run.probes) if run and own else None)
    return entries


class _Judge:
    def __init__(self, old: Result, new: Result, threshold: float) -> None:
        """Two runs of one build each are matched whatever the builds; otherwise build by build."""
        name_builds = any(each.run and len(each.run.builds) > 1 for each in (old, new))
        before, self.after = (_entries(each, name_builds=name_builds) for each in (old, new))
        self._now = {then: now for now, then in former_names(before, self.after).items()}
        self.before = {self._now.get(name, name): each for name, each in before.items()}
        shared = [(e, self.after[name]) for name, e in self.before.items() if name in self.after]
        self._threshold = threshold
        self._rows = len(shared)
        self._new = new
        self._namesakes = [
            Counter(map(self._family, side.values())) for side in (self.before, self.after)
        ]
        peers = [
            later.plain().value - earlier.plain().value
            for earlier, later in shared
            if earlier.shows_load
            and earlier.seconds
            and later.seconds
            and earlier.timing == later.timing
        ]
        self._peers_ratio = math.exp(plain_statistics.median(peers)) if peers else None
        self.notes: dict[str, None] = {}  # each once, in order

    def _family(self, entry: _Entry) -> str:
        name = entry.series.shared_name or entry.series.name
        return self._now.get(name, name)

    def _load_differed(self, *sides: _Entry) -> bool:
        """The peers tell. Without any, so does a core that is known to have been shared."""
        if self._peers_ratio is None:
            differed = any(each.figures and each.figures.was_shared for each in sides)
            why = "The core was shared, and the runs have no peer to tell how much"
        else:
            differed = not is_within(self._peers_ratio, self._threshold)
            why = f"The peers took {self._peers_ratio:.2f} times as long, so the load differed"
        if differed:
            note = f"{why}. Without cycles, only a change of {GROSS} times gets a verdict."
            self.notes[note] = None
        return differed

    def _interval(self, old: Mean, new: Mean) -> Estimate:
        at = functools.partial(statistics.unpaired_ratio, new, old)
        return interval(at, self._threshold, self._rows)

    def _ratio(self, found: Comparison, old: _Entry, new: _Entry) -> Estimate:
        """Notes what it is the ratio of, or why it has no interval."""
        if old.figures and new.figures and old.timing != new.timing:
            found.note = f"{new.timing} against {old.timing}"
            self.notes[_UNLIKE] = None
            return Estimate.point(new.figures.time.value / old.figures.time.value)
        before, after = (each.figures and each.figures.cycles for each in (old, new))
        counts = [len(each.series.samples_s) for each in (old, new)]
        if before and after and min(counts) >= FEWEST_UNPAIRED:
            found.note = f"{new.timing}, cycles"
            self.notes[_IN_CYCLES] = None
            ratio = self._interval(before.mean(), after.mean())
            found.old_cycles = statistics.figure(before).value / old.items
            found.new_cycles = found.old_cycles * ratio.value
            found.new_s = found.old_s and found.old_s * ratio.value
            return ratio
        ratio = self._interval(old.plain(), new.plain())
        found.old_s, found.new_s = (math.exp(each.plain().value) for each in (old, new))
        if not ratio.level:
            found.old_s, found.new_s = (typical_s(each.series) for each in (old, new))
            why = f"too few samples: {counts[0]} and {counts[1]}" if all(counts) else found.note
            found.note = f"{why}; add {_advice(self._new, old.series, new.series)}"
            return Estimate.point((found.new_s or 1) / (found.old_s or 1))
        if self._load_differed(old, new):
            found.note = "the load differed"
            return Estimate.point(ratio.value)
        if not all(counts):
            found.note = "from mean, deviation and repetitions"
        elif old.figures and new.figures:
            found.note = f"{new.timing}, load included"
        return ratio

    def _measure(self, found: Comparison, old: _Entry, new: _Entry) -> None:
        apart = are_apart(old.samples_s, new.samples_s)
        if BELOW_RESOLUTION in found.note:
            has_medians = all(typical_s(each.series) for each in (old, new))
            # Where most samples are zero, the largest stands in, so the change is at least this.
            old_s, new_s = (typical_s(each.series) or max(each.samples_s) for each in (old, new))
            if old_s and new_s and (has_medians or (apart and is_gross(new_s / old_s))):
                found.old_s, found.new_s = old_s, new_s
                found.judge(Estimate.point(new_s / old_s), self._threshold, apart=apart)
        elif old.seconds and new.seconds:
            found.judge(self._ratio(found, old, new), self._threshold, apart=apart)

    def compare(self, name: str) -> Comparison:
        old, new = self.before.get(name), self.after.get(name)
        sides = {side: each.series for side, each in (("old", old), ("new", new)) if each}
        remarks = [f"{side}: {remark(each)}" for side, each in sides.items() if remark(each)]
        old_s, new_s = (each.seconds if each else None for each in (old, new))
        found = Comparison(name, UNDECIDED, old_s, new_s, note="; ".join(remarks))
        sampled = [each.samples_s for each in sides.values()]
        family = self._family(new or self.before[name])
        namesakes = [side[family] for side in self._namesakes]
        if new and any(each.error for each in sides.values()):
            found.verdict, found.broken_now = BROKEN, bool(new.series.error)
        elif all(namesakes) and namesakes[0] != namesakes[1]:
            found.note = (
                f"{namesakes[0]} and {namesakes[1]} benchmarks have this name; give each its own"
            )
        elif old is None or new is None:
            found.verdict = ADDED if old is None else REMOVED
        else:
            self._measure(found, old, new)
            lost = [each for each in remarks if each not in found.note and all(sampled)]
            was = [f"it was {old.series.name}"] if old.series.name != name else []
            found.note = "; ".join(filter(None, [found.note, *lost, *was]))
        return found


def compare(old: Result, new: Result, threshold: float) -> tuple[list[Comparison], list[str]]:
    """The verdicts, and notes on how they were found."""
    old, new = with_expected_exits([old, new])
    judge = _Judge(old, new, threshold)
    found = [judge.compare(name) for name in judge.before | judge.after]
    notes = [UNPAIRED, *judge.notes, *_warnings(old, new)]
    if not judge.before.keys() & judge.after.keys():
        notes.append(f"Warning: no benchmark is in both. {_how_to_match(old, new)}")
    return found, notes
