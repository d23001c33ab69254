"""Prepares two builds of a user's Google Benchmark programs for the gate."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from permbench.analysis.series import some_of
from permbench.analysis.statistics import FEWEST_UNPAIRED, Estimate
from permbench.gate.paired import Outcome, Rules, Subjects
from permbench.gate.trial import Trial
from permbench.gate.verdicts import Comparison, failure, unequal_repeats
from permbench.measure.counting import benchmarks
from permbench.measure.counting.loops import Loop
from permbench.measure.lineup import Lineup
from permbench.measure.rounds import Round
from permbench.measure.scheduler import Scheduler, stored_text
from permbench.measure.suite import Suite
from permbench.measure.suite_jobs import SuiteJob
from permbench.measure.survey import CUT_OFF, Survey
from permbench.measure.user_program import UserProgram, layout_note
from permbench.results.model import ADDED, BROKEN, UNDECIDED
from permbench.system import shared_libraries
from permbench.system.privacy import shareable
from permbench.text import time_text

_LABELS = "old", "new"
# The default budget is this multiple of the time of the full runs, and these seconds more. With
# overtime, the gate then takes at most three plain runs and half a minute.
_PER_REFERENCE, _MORE_S = 1.35, 18


@dataclass(eq=False)
class _SuiteTrial(Trial):
    """The trial of one benchmark of a user's program. Its samples are those of whichever manner its
    lineup has chosen, and they give a verdict only while they agree with the reference."""

    lineup: Lineup
    jobs: tuple[SuiteJob, ...]

    @property
    def is_at_look(self) -> bool:
        return super().is_at_look or not self.lineup.is_trusted

    @property
    def rounds_wanted(self) -> int:
        wanted = super().rounds_wanted
        return wanted if self.lineup.is_trusted else min(wanted, self.lineup.rounds_between_reviews)

    def _known_s(self, job: SuiteJob) -> float:
        return geometric_mean(self.lineup.seconds(s.of[job]) for s in self.lineup.best_known)

    def look(self, trial_count: int) -> None:
        (old, new), lineup = self.jobs, self.lineup
        if self.has_failed:
            super().look(trial_count)
            self.found.old_s = None if old.measurement.error else old.first.report.real_s
        if self.has_failed or not lineup.best_known:
            return
        old_s, new_s = self._known_s(old), self._known_s(new)
        more_work, rescaling = new.work_over(old), old.divided_by / new.divided_by
        work = more_work * rescaling
        if lineup.is_trusted:
            found = self._compared(trial_count, fewest_apart=FEWEST_UNPAIRED, work=work)
            assert found.ratio
            new_s = old_s * work * found.ratio.value
            found.note += ", in full" * lineup.manner.is_full + ", alone" * lineup.manner.is_alone
        else:
            ratio, note = Estimate.point(new_s / old_s / work), "too few rounds like a plain run"
            found = Comparison(self.name, UNDECIDED, ratio=ratio, note=note)
        if more_work != 1:
            found.note += f"; the rate is judged, as it declares {more_work:.3g} times the work"
        if rescaling != 1:
            found.note += "; only one side's Google Benchmark divides its time by the threads"
        found.old_s, found.new_s, found.threshold = old_s, new_s, self.threshold
        found.needs_full_length = lineup.manner.is_full
        found.clock, self.found = lineup.clock.value, found


def _severity(survey: Survey | None) -> int:
    """Ranks how a program ended: well, with a failing status, or by crashing or hanging."""
    if not (survey and survey.failure):
        return 0
    return 1 if survey.status > 0 else 2


class ProgramSubjects(Subjects[SuiteJob]):
    """The benchmarks of the old and the new build of a user's programs."""

    def __init__(
        self, old: Sequence[UserProgram], new: Sequence[UserProgram], rules: Rules
    ) -> None:
        self._programs, self._rules = (old, new), rules
        self._lineups: dict[Trial, Lineup] = {}
        self._added: dict[str, SuiteJob] = {}
        self._reference_s = self._saved_s = 0.0

    def open(self, scheduler: Scheduler) -> None:
        self._suite = Suite(self._programs, scheduler, self._rules.budget_s)
        self.old, self.new = self._suite.matching(self._rules.pattern)
        builds = self._suite.by_build
        self._namesakes = Counter((r.survey, r.listed) for jobs in builds for r in jobs.values())

    def plan(self, name: str, old: SuiteJob | None, first: Round) -> Trial | Comparison:
        """An added benchmark has run in the survey, so a crash is blamed on the change that brought
        it."""
        sides = (old, self.new[name]) if old else (self.new[name],)
        threshold = self._rules.threshold_of(name)
        lineup = self._suite.lineup(sides, threshold, keeps_times=False)
        if not old:
            self._added[name] = sides[-1]
            return Comparison(name, ADDED, new_s=lineup.seconds(sides[-1].first))
        trial = _SuiteTrial(
            name, tuple(job.measurement for job in sides), threshold, _LABELS, lineup, sides
        )
        counts = [self._namesakes[job.survey, job.listed] for job in sides]
        if trial.has_failed:
            trial.look(1)
            return trial.found
        if counts[0] != counts[1]:
            old_s = lineup.seconds(old.first)
            return Comparison(name, UNDECIDED, old_s, note=unequal_repeats(*counts))
        self._lineups[trial] = lineup
        return trial

    def prepare(self, left_s: float) -> None:
        rules, deadline = self._rules, self._suite.scheduler.worked_s() + left_s
        is_everything = not (rules.pattern or rules.judged or rules.shard[1] > 1)
        self._reference_s, self._saved_s = self._suite.take_references(
            list(self._lineups.values()), deadline, is_everything=is_everything
        )

    def costs_s(self, trials: Sequence[Trial]) -> list[float]:
        return self._suite.costs_s([self._lineups[trial] for trial in trials])

    def take(self, rounds: dict[Trial, int], is_cut_short: Callable[[], bool]) -> None:
        self._suite.take({self._lineups[trial]: n for trial, n in rounds.items()}, is_cut_short)

    def budget_s(self, prepared_s: float, first_look_s: float) -> float:
        return max(_PER_REFERENCE * self._reference_s, prepared_s + first_look_s) + _MORE_S

    def count(self, name: str, side: int, limit_s: float) -> Loop:
        lineup = next(lineup for trial, lineup in self._lineups.items() if trial.name == name)
        return benchmarks.of_suite_job(
            lineup.jobs[side], limit_s, with_predecessors=lineup.manner.is_whole
        )

    @property
    def needs_solitude(self) -> bool:
        return any(lineup.manner.is_alone for lineup in self._lineups.values())

    def _faults(self) -> list[Comparison]:
        """Returns a comparison for each new program that went wrong outside its benchmarks."""
        old, new = self._suite.surveys
        before, faults = {survey.program.label: survey for survey in old}, []
        for survey in new:
            label = shareable(survey.program.label)
            earlier = old[0] if len(old) == len(new) == 1 else before.get(survey.program.label)
            if survey.failure and _severity(survey) > _severity(earlier):
                fault = Comparison(label, BROKEN, broken_now=True)
                faults.append(fault.blaming("new", stored_text(survey.failure)))
            elif not survey.is_complete:
                faults.append(Comparison(label, UNDECIDED, note=CUT_OFF, is_reached=False))
        return faults

    def _shared_libraries(self) -> list[str]:
        old, new = (
            {library.resolve() for program in side for library in program.all_libraries}
            for side in self._programs
        )
        own = (path for path in sorted(old & new) if not shared_libraries.is_runtime(path))
        return [shareable(str(path)) for path in own]

    def complete(self, outcome: Outcome) -> None:
        for index, comparison in enumerate(outcome.comparisons):
            job = self._added.get(comparison.name)
            if job and job.measurement.error and not job.measurement.skipped:
                outcome.comparisons[index] = failure(comparison.name, {"new": job.measurement})
        outcome.comparisons += self._faults()
        if shared := self._shared_libraries():
            outcome.has_blind_spot = True
            outcome.warnings.append(
                f"Both sides load {some_of(shared)}, so a change there cannot show. Give each side "
                "its own copy."
            )
        if shortened_s := self._suite.lengths.shortened_s:
            outcome.needed_s += self._saved_s
            outcome.warnings.append(
                f"The budget was too small for full-length runs, so all were shortened to "
                f"{time_text(shortened_s)}, and a cost that comes less often cannot show."
            )

    def notes(self, comparisons: list[Comparison]) -> list[str]:
        old, new = self._programs
        notes = [layout_note([*old, *new])]
        if any(lineup.is_alone for lineup in self._lineups.values()):
            notes.append(
                "Some benchmarks fail beside another process or under signals, so they ran alone. "
                "That decides less."
            )
        return notes
