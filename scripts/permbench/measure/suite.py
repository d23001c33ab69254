"""Takes rounds of a user's programs, each benchmark in the manner that it needs."""

import itertools
import math
import re
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from permbench.errors import PermbenchError, tell
from permbench.measure import blame
from permbench.measure.lanes import Lanes
from permbench.measure.lengths import Lengths
from permbench.measure.lineup import BRIEF, QUICKEST, Clock, Lineup, Manner, Samples
from permbench.measure.scheduler import Scheduler
from permbench.measure.suite_heat import DueBenchmark, Order, SuiteHeat
from permbench.measure.suite_jobs import SuiteJob, jobs_of
from permbench.measure.survey import Survey
from permbench.measure.user_program import LONGEST_FILTER, UserProgram
from permbench.results.model import LAYOUTS
from permbench.system import facilities
from permbench.text import duration_text

_SHARE_FOR_REFERENCE = 0.5  # of what is left of a budget
_MOST_FILLERS = 8 * LAYOUTS  # rounds; few benchmarks need more
_WORTH_ANNOUNCING_S = 10

Wanted = dict[Lineup, tuple[Manner, int]]  # how each benchmark is to run, and for how many rounds


class Suite:
    """The benchmarks of a user's programs in one or more builds."""

    def __init__(
        self,
        builds: Sequence[Sequence[UserProgram]],
        scheduler: Scheduler,
        budget_s: float | None = None,
    ) -> None:
        """Surveys the programs, one after the other. A budget may shorten the samples."""
        programs = [program for build in builds for program in build]
        listed = sum(len(program.listed_lines) for program in programs)
        self.lengths = Lengths(programs[0].arguments, listed, budget_s)
        self.scheduler = scheduler
        (flag,) = self.lengths.flags(is_full=False)
        self.surveys = [[Survey(program, flag) for program in build] for build in builds]
        surveys = [survey for build in self.surveys for survey in build]
        Lanes(scheduler.cores[:1], lambda: False).run(surveys, scheduler.on_progress)
        self.by_build = jobs_of(self.surveys)
        self._jobs: dict[Survey, list[SuiteJob]] = defaultdict(list)
        for job in (job for build in self.by_build for job in build.values()):
            self._jobs[job.survey].append(job)
        for survey in surveys:
            scheduler.lost_s += survey.lost_s
            survey.needs_solitude = not facilities.can_stop_on_write()

    def matching(self, pattern: re.Pattern[str] | None) -> list[dict[str, SuiteJob]]:
        """Returns each build's jobs that match, by name."""

        def is_chosen(name: str, job: SuiteJob) -> bool:
            names = name, job.plain_name, job.survey.program.without_places(job.listed)
            return not pattern or any(map(pattern.search, names))

        chosen = [
            {name: job for name, job in build.items() if is_chosen(name, job)}
            for build in self.by_build
        ]
        if pattern and not any(chosen):
            some = ", ".join(list(dict.fromkeys(itertools.chain(*self.by_build)))[:5])
            raise PermbenchError(
                f"--filter {pattern.pattern!r} matches no benchmark; the first are {some}"
            )
        return chosen

    def _fail(self, job: SuiteJob, error: PermbenchError, *, skipped: bool = False) -> None:
        if job.measurement.error is None:
            job.measurement.skipped = skipped
            self.scheduler.on_failure(job, error)

    def lineup(self, jobs: Sequence[SuiteJob], threshold: float, *, keeps_times: bool) -> Lineup:
        """Lines up one benchmark's jobs, and fails those that failed in the survey."""
        for job in jobs:
            report = job.first.report
            if error := job.survey.crashed.get(job.listed):
                self._fail(job, error)
            elif report.error:
                self._fail(job, PermbenchError(report.error), skipped=report.skipped)
        return Lineup(jobs, threshold, keeps_times=keeps_times)

    def _order(self, wanted: Sequence[SuiteJob], manner: Manner) -> Order:
        survey, names = wanted[0].survey, {job.listed for job in wanted}

        def is_run(job: SuiteJob) -> bool:
            is_needed = job.listed not in survey.crashed if manner.is_whole else job.listed in names
            return is_needed or not survey.program.heeds_filter

        run = list(filter(is_run, self._jobs[survey]))
        expected_s = {job.listed: self.lengths.cost_s(job, is_full=manner.is_full) for job in run}
        return Order(survey, run, [*itertools.filterfalse(is_run, self._jobs[survey])], expected_s)

    def _heat(self, lineups: list[Lineup], manner: Manner, layout: int) -> SuiteHeat:
        by_build = zip(*(lineup.jobs for lineup in lineups), strict=True)
        orders = [self._order(wanted, manner) for wanted in by_build]
        flags = self.lengths.flags(is_full=manner.is_full)
        steps = [DueBenchmark(lineup, lineup.jobs) for lineup in lineups]
        return SuiteHeat(steps, orders, manner, layout, flags, self.scheduler.probe)

    def _heats(self, wanted: Wanted) -> list[SuiteHeat]:
        """Puts the benchmarks that run in the same way into one heat for each round.

        Where a pass may leave out benchmarks, those that need all cores get a heat of their own.
        The others are split if there are more cores than rounds, or too many names for a filter.
        """
        heats, most = [], max(count for _, count in wanted.values())
        for ahead in range(most):
            alike = defaultdict(list)
            for lineup, (manner, count) in wanted.items():
                if ahead < count and lineup.jobs:
                    layout = (lineup.rounds_in(manner) + ahead) % LAYOUTS
                    can_split = not manner.is_whole and lineup.jobs[0].survey.program.heeds_filter
                    surveys = tuple(job.survey for job in lineup.jobs)
                    clock = can_split and (Clock.CPU if lineup.clock is Clock.CPU else Clock.WALL)
                    alike[manner, layout, clock, surveys].append(lineup)
            for (manner, layout, clock, _), lineups in alike.items():
                characters = sum(len(lineup.jobs[-1].listed) for lineup in lineups)
                spread = len(self.scheduler.cores) // most if clock is Clock.CPU else 1
                parts = max(math.ceil(characters / LONGEST_FILTER), spread) if clock else 1
                size = math.ceil(len(lineups) / max(parts, 1))
                for start in range(0, len(lineups), size):
                    heats.append(self._heat(lineups[start : start + size], manner, layout))
        return heats

    def _run(
        self,
        heats: Sequence[SuiteHeat],
        is_cut_short: Callable[[], bool],
        fillers: Sequence[SuiteHeat] = (),
    ) -> None:
        """Runs the heats in waves, and starts no further wave after one that had trouble. The
        `fillers` use the other cores during the first heat, whenever that does not need them."""
        cores, waiting = self.scheduler.cores, list(heats)
        while waiting and not is_cut_short() and not any(heat.has_trouble for heat in heats):
            sharing = [heat for heat in waiting if not heat.needs_all_cores]
            wave = waiting[:1] if waiting[0].needs_all_cores else sharing[: len(cores)]
            self._run_wave(wave, fillers if wave[0] is heats[0] else (), is_cut_short)
            waiting = [heat for heat in waiting if heat not in wave]

    def _run_wave(
        self, wave: list[SuiteHeat], fillers: Sequence[SuiteHeat], is_cut_short: Callable[[], bool]
    ) -> None:
        def is_over() -> bool:
            return is_cut_short() or all(heat.is_done for heat in wave)

        calm = itertools.takewhile(lambda _: not any(one.has_trouble for one in fillers), fillers)
        lanes = Lanes(self.scheduler.cores, is_over)
        lanes.run(itertools.chain(wave, calm), self.scheduler.on_progress)
        deaths = [item for heat in (*wave, *fillers) for item in heat.deaths.items()]
        for survey, death in deaths:
            survey.deaths[death.place] += 1
        self.scheduler.lost_s += max((death.lost_s for _, death in deaths), default=0)

    def _fillers(self, reference: SuiteHeat) -> list[SuiteHeat]:
        """Returns short rounds for the cores that a run at full length leaves idle. They are for
        its benchmarks that go by CPU time, and each of those gets an equal share of the time."""
        lineups = [one for one in reference.lineups if one.clock is Clock.CPU]
        lineups = [one for one in lineups if one.manner == QUICKEST]
        if reference.manner.is_alone or not (reference.needs_all_cores and lineups):
            return []

        def cost_s(lineup: Lineup, *, is_full: bool) -> float:
            return sum(self.lengths.cost_s(job, is_full=is_full) for job in lineup.jobs)

        idle_cores = len(self.scheduler.cores) - 1
        share_s = idle_cores * statistics.fmean(cost_s(one, is_full=True) for one in lineups)
        fitting = {one: int(share_s / cost_s(one, is_full=False)) for one in lineups}
        return self._heats({one: (QUICKEST, min(n, _MOST_FILLERS)) for one, n in fitting.items()})

    def _repeat(self, heat: SuiteHeat) -> list[SuiteHeat]:
        copies = [replace(heat) for _ in range(self._at_once(heat.lineups, heat.manner))]
        self._run(copies, lambda: False)
        return copies

    def _record(self, heat: SuiteHeat) -> None:
        for job, sample in heat.samples.items():
            job.learn_from(sample, is_full=heat.manner.is_full)
        for lineup in heat.lineups:
            found = {job: heat.samples[job] for job in lineup.jobs if job in heat.samples}
            for job, report in ((job, sample.report) for job, sample in found.items()):
                if report.error and heat.manner.is_alone:
                    self._fail(job, PermbenchError(report.error), skipped=report.skipped)
                elif report.error:
                    lineup.refute(heat.manner)
            jobs = lineup.jobs
            if jobs and all(job in found and not found[job].report.error for job in jobs):
                lineup.add(heat.manner, Samples(heat.layout, found))

    def _take(
        self, wanted: Wanted, is_cut_short: Callable[[], bool], *, runs_to_end: bool = False
    ) -> None:
        heats = self._heats(wanted)
        for heat in heats:
            heat.runs_to_end = runs_to_end
        fillers = self._fillers(heats[0]) if heats and heats[0].manner.is_reference else []
        self._run(heats, is_cut_short, fillers)
        heats += fillers
        for heat in heats:
            for order in heat.orders:
                order.survey.needs_solitude |= heat.is_out_of_step
            self._record(heat)
        settled: set[Survey] = set()
        for heat in heats:
            if heat.deaths.keys() - settled:
                blame.settle(heat, self._repeat)
                settled |= {order.survey for order in heat.orders}
        for job in (job for survey in settled for job in self._jobs[survey]):
            if error := job.survey.crashed.get(job.listed):
                self._fail(job, error)
        for lineup in wanted:
            lineup.review()

    def take(self, rounds: dict[Lineup, int], is_cut_short: Callable[[], bool]) -> None:
        """Gives each benchmark that many rounds, in its present manner."""
        self._take({lineup: (lineup.manner, n) for lineup, n in rounds.items()}, is_cut_short)

    def _at_once(self, lineups: Iterable[Lineup], manner: Manner) -> int:
        """Returns how many rounds of a whole pass can run side by side, each in another layout."""
        shares = not manner.is_alone and all(lineup.clock is Clock.CPU for lineup in lineups)
        return min(len(self.scheduler.cores), LAYOUTS) if shares else 1

    def _take_whole(
        self,
        lineups: Sequence[Lineup],
        is_cut_short: Callable[[], bool],
        *,
        is_full: bool,
        runs_to_end: bool,
    ) -> None:
        """Repeats whole passes until each benchmark has had one. A failure may cut a pass short."""

        def manner_of(lineup: Lineup) -> Manner:
            return Manner(is_full, True, lineup.is_alone)

        def is_lacking(lineup: Lineup) -> bool:
            if is_full:
                return not lineup.references(is_alone=lineup.is_alone)
            return not (lineup.rounds_in(BRIEF) or lineup.is_alone)

        while lacking := [lineup for lineup in lineups if lineup.jobs and is_lacking(lineup)]:
            if is_cut_short():
                break
            rounds = self._at_once([one for one in lacking if not one.is_alone], BRIEF)
            wanted = {one: (manner_of(one), 1 if one.is_alone else rounds) for one in lacking}
            self._take(wanted, is_cut_short, runs_to_end=runs_to_end)

    def _jobs_through(self, lineups: Iterable[Lineup]) -> list[SuiteJob]:
        """Returns the lineups' jobs, and all that run before any of them."""
        wanted, found = {job for lineup in lineups for job in lineup.jobs}, []
        for in_order in self._jobs.values():
            last = max((index for index, job in enumerate(in_order) if job in wanted), default=-1)
            found += in_order[: last + 1]
        return found

    def reference_s(self, lineups: Iterable[Lineup]) -> float:
        """Returns about how long it takes to run these benchmarks as their author wrote them."""
        return math.fsum(self.lengths.cost_s(r, is_full=True) for r in self._jobs_through(lineups))

    def take_references(
        self, lineups: Sequence[Lineup], deadline: float = math.inf, *, is_everything: bool
    ) -> tuple[float, float]:
        """Tries the programs briefly in step, and then runs them at their own length.

        Unless the lineups are `is_everything`, the programs run only as far as the last of them.
        Returns how long the full runs took, and how much longer they would have taken without the
        deadline.
        """
        worked_s = self.scheduler.worked_s

        def is_late() -> bool:
            return worked_s() >= deadline

        self._take_whole(lineups, is_late, is_full=False, runs_to_end=False)
        began, run = worked_s(), self._jobs_through(lineups)
        saved_s = self.lengths.shorten(run, _SHARE_FOR_REFERENCE * (deadline - began))
        if (expected_s := self.reference_s(lineups)) > _WORTH_ANNOUNCING_S:
            tell(f"running the benchmarks in full first, for about {duration_text(expected_s)}")
        self._take_whole(lineups, is_late, is_full=True, runs_to_end=is_everything)
        for lineup in lineups:
            lineup.review()
        return worked_s() - began, saved_s

    def costs_s(self, lineups: Sequence[Lineup]) -> list[float]:
        """Returns how long a round takes for each benchmark. The start-up of a pass, and the other
        benchmarks that it has to run, are shared among those that need that pass."""
        passes, costs = defaultdict(list), {}
        for lineup in lineups:
            passes[lineup.manner, lineup.rounds_in(lineup.manner) % LAYOUTS].append(lineup)
        for (manner, _), alike in passes.items():
            own = {job for lineup in alike for job in lineup.jobs}
            run = self._jobs_through(alike) if manner.is_whole else own
            costs_s = {job: self.lengths.cost_s(job, is_full=manner.is_full) for job in run}
            shared_s = sum(survey.start_s for survey in {job.survey for job in own})
            shared_s += sum(cost_s for job, cost_s in costs_s.items() if job not in own)
            for lineup in alike:
                cost_s = sum(costs_s[job] for job in lineup.jobs) + shared_s / len(alike)
                costs[lineup] = cost_s / self._at_once([lineup], manner)
        return [costs[lineup] for lineup in lineups]
