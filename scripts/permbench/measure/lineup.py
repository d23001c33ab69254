"""Chooses how one benchmark of a user's program is timed: by which clock, and with which shortcuts.

The program as its author wrote it is the reference. A shortcut is used for a benchmark only while
its samples agree with the reference. docs/method.md explains the rule.
"""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from permbench.measure.rounds import record
from permbench.measure.suite_jobs import SuiteJob
from permbench.measure.suite_pass import PassSample
from permbench.measure.waiting import Waiting
from permbench.results.model import LAYOUTS

# Samples that were taken at different moments differ by this much on a quiet machine. So a smaller
# difference between them is not put down to a shortcut.
_DRIFT = 0.1
_SCATTER = 3.7  # median absolute deviations; that is 2.5 standard deviations of a normal law


class Clock(StrEnum):
    CPU = "cpu"  # the builds run at once on one core
    WALL = "wall"  # they run one after the other, with all cores to themselves
    MANUAL = "manual"  # as for WALL


@dataclass(frozen=True)
class Manner:
    """How a round takes its samples."""

    is_full: bool  # whether they have the length that the program chooses, or are short
    is_whole: bool  # whether all the benchmarks before them run too
    is_alone: bool = False  # whether each program runs by itself with no signal, or all in step

    @property
    def is_reference(self) -> bool:
        return self.is_full and self.is_whole


QUICKEST, BRIEF = Manner(is_full=False, is_whole=False), Manner(is_full=False, is_whole=True)
_SELECTED, _PLAIN = Manner(is_full=True, is_whole=False), Manner(is_full=True, is_whole=True)
_BRIEF_ALONE, _PLAIN_ALONE = (replace(manner, is_alone=True) for manner in (BRIEF, _PLAIN))


@dataclass(frozen=True)
class Samples:
    """One round's sample of each build."""

    layout: int
    of: dict[SuiteJob, PassSample]


def _are_apart(
    rounds: list[tuple[int, float]],
    references: list[tuple[int, float]],
    tolerance: float,
    *,
    are_ratios: bool,
) -> bool:
    """Whether most references lie on one side of the rounds, by more than both the tolerance and
    the rounds' own scatter. Each item is a layout and a logarithm."""
    logs = [log for _, log in rounds]
    middle = statistics.median(logs)
    scatter = _SCATTER * statistics.median(abs(log - middle) for log in logs)
    gaps = []
    for layout, reference in references:
        # A layout may really differ from the others.
        usual = [middle, statistics.median([log for at, log in rounds if at == layout] or [middle])]
        # One stray reference must not hide a change, if the rounds have such strays too.
        usual += logs if are_ratios and abs(reference) < abs(middle) else []
        gaps.append(max(reference - max(usual), 0) + min(reference - min(usual), 0))
    gaps.sort()
    margin, cut = max(math.log1p(tolerance), scatter), len(gaps) // 4
    return gaps[cut] > margin or gaps[-1 - cut] < -margin


class Lineup:
    """One benchmark in all the builds that are compared, with its samples in every manner."""

    def __init__(self, jobs: Sequence[SuiteJob], threshold: float, *, keeps_times: bool) -> None:
        """The builds' ratios must agree with the reference within `threshold`. With `keeps_times`,
        the times themselves must agree too."""
        self._jobs, self._threshold, self._keeps_times = jobs, threshold, keeps_times
        first = Samples(0, {job: job.first for job in jobs})
        self._rounds: dict[Manner, list[Samples]] = defaultdict(list, {_BRIEF_ALONE: [first]})
        self._references: dict[bool, list[Samples]] = defaultdict(list)  # by `is_alone`
        self._needs_predecessors = self._needs_solitude = False
        self._waiting = Waiting([job.first for job in jobs])
        self.manner, self.clock = QUICKEST, self._right_clock()

    @property
    def jobs(self) -> list[SuiteJob]:
        """The builds in which it has not failed."""
        return [job for job in self._jobs if job.measurement.error is None]

    def _right_clock(self) -> Clock:
        declared = {job.declared_clock for job in self._jobs} - {None}
        if "manual" in declared:
            return Clock.MANUAL
        return Clock.WALL if declared or self._waiting.is_seen else Clock.CPU

    @property
    def is_alone(self) -> bool:
        """Whether it has been seen to fail beside another process, or under signals."""
        return self._needs_solitude or any(job.survey.needs_solitude for job in self._jobs)

    def references(self, *, is_alone: bool) -> list[Samples]:
        return self._references[is_alone]

    def rounds_in(self, manner: Manner) -> int:
        return len(self._rounds[manner])

    def seconds(self, sample: PassSample) -> float:
        return sample.report.cpu_s if self.clock is Clock.CPU else sample.report.real_s

    def refute(self, manner: Manner) -> None:
        """Gives up the shortcut that a manner adds, because the benchmark fails under it."""
        self._needs_predecessors = True
        self._needs_solitude |= manner.is_whole

    def add(self, manner: Manner, samples: Samples) -> None:
        """Round i must be in the layout i % LAYOUTS, so one that follows a lost round is lost."""
        if samples.layout != self.rounds_in(manner) % LAYOUTS:
            return
        self._rounds[manner].append(samples)
        if manner.is_reference:
            self._references[manner.is_alone].append(samples)
        if not manner.is_alone:
            taken, shared_core = list(samples.of.values()), self.clock is Clock.CPU
            self._waiting.note(taken, is_full=manner.is_full, shared_core=shared_core)

    def _logs(
        self, rounds: list[Samples], job: SuiteJob, base: SuiteJob | None
    ) -> list[tuple[int, float]]:
        """Returns each round's layout, and the logarithm of the job's time over that of `base`."""
        return [
            (
                one.layout,
                math.log(self.seconds(one.of[job]) / (self.seconds(one.of[base]) if base else 1)),
            )
            for one in rounds
        ]

    def _disagrees(self, manner: Manner, references: list[Samples], tolerance: float = 0) -> bool:
        if manner.is_reference or not (self._rounds[manner] and references):
            return False
        first, *others = self.jobs
        figures: list[tuple[SuiteJob, SuiteJob | None, float]] = [
            (job, first, self._threshold) for job in others
        ]
        figures += [(first, None, _DRIFT)] * self._keeps_times
        return any(
            _are_apart(
                self._logs(self._rounds[manner], job, base),
                self._logs(references, job, base),
                max(least, tolerance),
                are_ratios=bool(base),
            )
            for job, base, least in figures
        )

    def _is_tried(self, manner: Manner) -> bool:
        """A shortcut gets a round in each layout before it is given up. The quickest gets two, as
        everything else costs far more."""
        return self.rounds_in(manner) >= LAYOUTS * (2 if manner == QUICKEST else 1)

    def _first_fit(self, *manners: Manner) -> Manner:
        """Returns the first shortcut that has not been given up, or else the reference, which comes
        last. Without a reference to check it by, a shortcut that has been tried is of no use."""
        *shortcuts, reference = manners
        references = self._references[reference.is_alone]
        for manner in shortcuts:
            misses_waiting = self._waiting.needs_full_length and not manner.is_full
            fails = self._needs_predecessors and not manner.is_whole
            is_off = self._is_tried(manner) and self._disagrees(manner, references)
            if not (misses_waiting or fails or is_off):
                return manner if references or not self._is_tried(manner) else reference
        return reference

    def _right_manner(self) -> Manner:
        """A benchmark runs alone while its short samples in step disagree with those taken alone.
        Each round alone adds to those, and may settle the doubt."""
        length_matters = self._disagrees(BRIEF, self._references[False])
        others = (_SELECTED, BRIEF) if length_matters else (BRIEF, _SELECTED)
        in_step = self._first_fit(QUICKEST, *others, _PLAIN)
        short, alone = BRIEF if in_step.is_whole else QUICKEST, self._rounds[_BRIEF_ALONE]
        is_disturbed = self.rounds_in(short) >= LAYOUTS and self._disagrees(short, alone, _DRIFT)
        return (
            self._first_fit(_BRIEF_ALONE, _PLAIN_ALONE)
            if self.is_alone or is_disturbed
            else in_step
        )

    def review(self) -> None:
        """Chooses the clock and the manner of the next rounds, and fills in the measurements."""
        if not self.jobs:
            return
        was_cpu, self.clock = self.clock is Clock.CPU, self._right_clock()
        if was_cpu and self.clock is not Clock.CPU:
            for manner in (QUICKEST, BRIEF, _SELECTED, _PLAIN):
                self._rounds[manner] = []  # they shared a core, so their real times are too long
        self.manner = self._right_manner()
        for job in self.jobs:
            job.measurement.discard_samples()
            job.measurement.waits = self.clock is Clock.WALL
            for samples in self._rounds[self.manner]:
                record(job.measurement, self.seconds(samples.of[job]), samples.of[job].readings)

    @property
    def is_trusted(self) -> bool:
        """Whether the samples of the present manner are the reference, or agree with it."""
        references = self._references[self.manner.is_alone]
        has_both = references and self._rounds[self.manner]
        return bool(has_both) and not self._disagrees(self.manner, references)

    @property
    def rounds_between_reviews(self) -> int:
        """Rounds alone are dear, and any one of them may end the need for more."""
        return 1 if self.manner.is_alone else LAYOUTS

    @property
    def best_known(self) -> list[Samples]:
        """The rounds that come closest to a plain run. There are none until it has run in full."""
        if self.manner.is_alone and self._references[False]:
            return self._references[True] or self._rounds[_BRIEF_ALONE]
        return self._references[self.manner.is_alone]
