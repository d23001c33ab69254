"""Judges two stored results against each other."""

from collections import Counter

from permbench.analysis import statistics
from permbench.analysis.series import BELOW_RESOLUTION, remark, typical_s
from permbench.analysis.statistics import Estimate
from permbench.analysis.view import views_of
from permbench.gate.own_runs import BuildPair
from permbench.gate.verdicts import (
    ADDED,
    BROKEN,
    FALSE_ALARM_RATE,
    FASTER,
    REMOVED,
    SLOWER,
    UNDECIDED,
    Comparison,
    verdict_of,
)
from permbench.results.load import series_of
from permbench.results.model import GOOGLE_BENCHMARK, HYPERFINE, OPERATION, Result, Series, Spread

PLAIN_CHANGE = 3
UNPAIRED = (
    "The samples are unpaired: drift between the two runs, or a change of code layout, looks like "
    "a change in the code. 'permbench check' is the reliable gate."
)


def _sizes(result: Result) -> str | None:
    cases = [each.case for each in result.run.measurements] if result.run else []
    return ", ".join(map(str, sorted({case.n for case in cases if case.form != OPERATION}))) or None


def _kernels(result: Result) -> str | None:
    builds = result.run.builds if result.run else []
    return ", ".join(sorted({build.isa for build in builds if build.isa})) or None


def _warnings(old: Result, new: Result) -> list[str]:
    facts = {
        "the tool": (old.tool, new.tool),
        "the machine": (old.machine, new.machine),
        "the compiler": (old.compiler, new.compiler),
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


def _advice(result: Result, *sides: Series) -> str:
    if result.tool == HYPERFINE and not all(each.samples_s for each in sides):
        return "--export-json"  # its CSV does not say how many runs there were
    flags = {GOOGLE_BENCHMARK: "--benchmark_repetitions=10", HYPERFINE: "--runs 10"}
    return flags.get(result.tool, "--rounds 10")


def _spread(series: Series) -> Spread | None:
    return statistics.spread_of(series.samples_s) if len(series.samples_s) > 1 else series.spread


def _ratio(old: Series, new: Series, alpha: float) -> Estimate | None:
    if old.samples_s and new.samples_s:
        return statistics.unpaired_ratio(old.samples_s, new.samples_s, alpha)
    before, after = _spread(old), _spread(new)
    return statistics.ratio_of_means(before, after, alpha) if before and after else None


def _are_apart(old: Series, new: Series) -> bool:
    """Whether the middle halves of their samples do not overlap."""
    sides = [sorted(each.samples_s or [typical_s(each) or 0]) for each in (old, new)]
    lower, upper = sorted((side[len(side) // 4], side[-1 - len(side) // 4]) for side in sides)
    return lower[1] < upper[0]


class _Judge:
    def __init__(self, old: Result, new: Result, threshold: float) -> None:
        """Two runs of one build each are matched whatever the builds; otherwise build by build."""
        name_builds = any(each.run and len(each.run.builds) > 1 for each in (old, new))
        self.before, self.after = (
            {
                s.name: s
                for s in (series_of(each.run, name_builds=name_builds) if each.run else each.series)
            }
            for each in (old, new)
        )
        self._threshold = threshold
        self._alpha = FALSE_ALARM_RATE / max(len(self.before.keys() & self.after.keys()), 1)
        self._new = new
        self.pairs = [
            BuildPair(a, b)
            for a in views_of([old])
            for b in views_of([new])
            if not name_builds or a.label == b.label
        ]
        self._own = {
            case.name + (f" [{pair.label}]" if name_builds else ""): (pair, case)
            for pair in self.pairs
            for case in pair.cases
        }
        self._namesakes = [
            Counter(s.shared_name or s.name for s in side.values())
            for side in (self.before, self.after)
        ]

    def _judge_if_plain(self, found: Comparison, ratio: float, how: str = "") -> bool:
        if max(ratio, 1 / ratio) < max(PLAIN_CHANGE, 1 + self._threshold) * (1 - 1e-9):
            return False
        found.ratio, found.verdict = Estimate.alone(ratio), SLOWER if ratio > 1 else FASTER
        found.note = f"no interval, but {PLAIN_CHANGE} times or more{how}"
        return True

    def _measure_with_zeros(self, found: Comparison, old: Series, new: Series) -> None:
        """Where most samples are zero, the largest stands in, so the change is at least this."""
        old_s, new_s = (typical_s(each) or max(each.samples_s, default=0) for each in (old, new))
        if old_s and new_s and _are_apart(old, new):
            self._judge_if_plain(found, new_s / old_s, f"; some samples are {BELOW_RESOLUTION}")

    def _heed_whole_run(self, found: Comparison) -> None:
        """Slices see only the start of a call."""
        pair, case = self._own[found.name]
        excess = pair.excess_of_whole_run(case)
        if excess and found.ratio and found.verdict != SLOWER:
            ratio, found.new_s = found.ratio.value * excess, (found.new_s or 0) * excess
            if ratio < 1 or not self._judge_if_plain(found, ratio, " in a whole run"):
                found.verdict = UNDECIDED
                found.note = f"its whole run took {excess:.2f} times what its slices say"

    def _measure(self, found: Comparison, old: Series, new: Series) -> None:
        if found.name in self._own:
            pair, case = self._own[found.name]
            ratio, basis = pair.ratio(case, self._alpha)
            methods = " against ".join(dict.fromkeys((new.method, old.method)))
            found.note = f"{methods}, {basis}" if ratio.level else ""
        else:
            ratio = _ratio(old, new, self._alpha) or Estimate.alone(
                (found.new_s or 1) / (found.old_s or 1)
            )
            if ratio.level and found.note:
                found.note = "from mean, deviation and repetitions"
        found.ratio, found.verdict = ratio, verdict_of(ratio, self._threshold)
        is_open = found.verdict == UNDECIDED and _are_apart(old, new)
        if not (is_open and self._judge_if_plain(found, ratio.value)) and not ratio.level:
            counts = f"too few samples: {len(old.samples_s)} and {len(new.samples_s)}"
            found.note = f"{found.note or counts}; add {_advice(self._new, old, new)}"

    def compare(self, name: str) -> Comparison:
        old, new = self.before.get(name), self.after.get(name)
        old_s, new_s = (typical_s(side) if side else None for side in (old, new))
        remarks = [
            f"{side}: {remark(each)}"
            for side, each in (("old", old), ("new", new))
            if each and remark(each)
        ]
        found = Comparison(name, UNDECIDED, old_s, new_s, note="; ".join(remarks))
        shared = next((each.shared_name for each in (old, new) if each and each.shared_name), name)
        namesakes = [side[shared] for side in self._namesakes]
        if (old and old.error) or (new and new.error):
            found.verdict, found.broken_now = BROKEN, bool(new and new.error)
        elif all(namesakes) and namesakes[0] != namesakes[1]:
            found.note = (
                f"{namesakes[0]} and {namesakes[1]} benchmarks have this name; give each its own"
            )
        elif old is None or new is None:
            found.verdict = ADDED if old is None else REMOVED
        elif BELOW_RESOLUTION in found.note:
            self._measure_with_zeros(found, old, new)
        elif old_s and new_s:
            self._measure(found, old, new)
            if name in self._own:
                self._heed_whole_run(found)
        return found


def _drift_note(pair: BuildPair) -> str:
    if pair.drift is None:
        return f"{pair.label}: the runs share no yardstick: no peer, listing or store limit."
    if pair.corrected:
        use = "which is taken out of the ratios"
    elif pair.rebuilt:
        use = "which is left in, since they were built differently; give both builds to one 'run'"
    else:
        use = "too much to be load, so it is left in"
    return f"{pair.label}: the yardsticks took {pair.drift:.2f} times as long, {use}."


def compare(old: Result, new: Result, threshold: float) -> tuple[list[Comparison], list[str]]:
    """The verdicts, and notes on how they were found."""
    judge = _Judge(old, new, threshold)
    found = [judge.compare(name) for name in judge.before | judge.after]
    return found, [UNPAIRED, *map(_drift_note, judge.pairs), *_warnings(old, new)]
