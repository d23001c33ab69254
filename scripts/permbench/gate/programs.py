"""Prepares two builds of a user's Google Benchmark programs for the gate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from permbench.analysis.statistics import FEWEST_UNPAIRED
from permbench.analysis.verdict import SAME, UNDECIDED, is_gross
from permbench.gate.paired import Rules, Subjects
from permbench.gate.trial import Trial
from permbench.gate.verdicts import Comparison, unequal_repeats
from permbench.measure import rows
from permbench.measure.rounds import Round
from permbench.measure.rows import LONG_S, SHORT_S, Care, Row
from permbench.measure.suite_pass import Lockstep
from permbench.measure.user_program import ONE_LAYOUT, UserProgram

LEAST_BUDGET_S = 25  # for `pair`, which then ends within half a minute on a small suite
_FEW_PREDECESSORS = 32  # up to this many are cheap enough to run before each long sample


@dataclass(eq=False)
class _RowTrial(Trial):
    """The trial of one benchmark of a user's program, which learns how much care it needs.

    Its first round has a warm-up, and runs all the benchmarks before it. Later rounds save that
    time. If the benchmark then fails or takes a wholly different time, its samples start afresh
    with the next level of `Care`.
    """

    sides: tuple[Row, ...]
    _first_s: tuple[float, ...] = ()  # each side's time in the first round, which had full care
    _care: Care = Care.NONE  # the care that it has been found to need
    _aside: tuple[Row, ...] = ()  # the sides with the sample length that is not in use

    def _use_length(self, min_time_s: float) -> None:
        """Switches to samples of this length. Earlier samples of that length are kept if they were
        taken with the care that is now needed."""
        care = max(self._care, Care.WARM_UP if min_time_s == LONG_S else Care.NONE)
        if self.sides[0].min_time_s != min_time_s:
            self.sides, self._aside = self._aside or self.sides, self.sides
        if (self.sides[0].min_time_s, self.sides[0].care) != (min_time_s, care):
            self.sides = tuple(row.anew(min_time_s, care) for row in self.sides)

    def confirm(self) -> None:
        super().confirm()
        self._use_length(LONG_S)

    def screen_again(self) -> None:
        super().screen_again()
        self._use_length(SHORT_S)

    def _is_misled(self) -> bool:
        """Whether leaving out the warm-up or the predecessors seems to have changed the result.

        The signs are a failure, or a gross change from the first round on both sides, which one
        stray sample is unlikely to cause. Where the predecessors are few, it is also a sign if the
        benchmark looked clearly slower at first and now comes out the same.
        """
        latest_s = [
            row.measurement.samples_s[-1] for row in self.sides if row.measurement.samples_s
        ]
        is_off = [
            is_gross(latest / first) for latest, first in zip(latest_s, self._first_s, strict=False)
        ]
        is_cheap = self.is_confirming and self.sides[-1].position <= _FEW_PREDECESSORS
        was_slower = is_cheap and self.suspicions[-1] > 1 + 2 * self.threshold
        return (
            self.has_failed
            or bool(is_off and all(is_off))
            or (was_slower and self.found.verdict == SAME)
        )

    def review(self) -> None:
        """Drops the extra care after the first round, and raises it again if that was
        misleading."""
        row = self.sides[-1]
        if not self._first_s and self.rounds and not self.has_failed:
            self._first_s = tuple(side.measurement.samples_s[0] for side in self.sides)
            for side in self.sides:
                side.care = Care.NONE
        elif row.care < Care.PREDECESSORS and self._is_misled():
            self._care = Care(row.care + 1)
            self._use_length(row.min_time_s)
            self.found = replace(self.found, verdict=UNDECIDED)


class ProgramSubjects(Subjects[Row]):
    """The benchmarks of the old and the new build of a user's programs."""

    def __init__(
        self, old: Sequence[UserProgram], new: Sequence[UserProgram], rules: Rules
    ) -> None:
        self._programs, self._rules, self._lockstep = (old, new), rules, Lockstep()
        self.old, self.new = rows.of_builds([old, new], rules.pattern, self._lockstep)
        self.layouts = next(iter((self.new or self.old).values())).measurement.layouts

    def plan(self, name: str, old: Row | None, first: Round) -> Trial | Comparison:
        """Screens the benchmark with short samples. One that was added also runs, once, so that a
        crash is blamed on the change that brought it."""
        sides = [old, self.new[name]] if old else [self.new[name]]
        counts = [row.program.names.count(row.listed) for row in sides]
        if len(set(counts)) > 1:
            return Comparison(name, UNDECIDED, note=unequal_repeats(*counts))
        short = tuple(row.anew(SHORT_S, Care.PREDECESSORS) for row in sides)
        threshold = self._rules.threshold_of(name)
        labels = "old", "new"
        return _RowTrial(
            name, short, threshold, labels, fewest_apart=FEWEST_UNPAIRED, is_screening=True
        )

    def notes(self, comparisons: list[Comparison]) -> list[str]:
        old, new = self._programs
        warnings = list(self._lockstep.warnings)
        if not all(program.mirror.has_layouts for program in (*old, *new)):
            warnings.append(ONE_LAYOUT)
        loaded = [
            {library.resolve() for program in side for library in program.libraries}
            for side in (old, new)
        ]
        warnings += [
            f"Warning: both sides load {library}, so a change in that library cannot show."
            for library in sorted(loaded[0] & loaded[1])
            if not library.name.startswith("libbenchmark")
        ]
        versions = [{program.library_version for program in side} for side in (old, new)]
        has_threads = any(row.needs_all_cores for row in self.new.values())
        if old and versions[0] != versions[1] and has_threads:
            warnings.append(
                "Warning: the sides have different versions of Google Benchmark. From 1.9.0 it "
                "no longer divides a time by the number of threads, which looks like a slowdown."
            )
        return warnings
