"""A run from its builds to its last sample."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from permbench.errors import PermbenchError, tell
from permbench.measure import plan, selection
from permbench.measure.job import Job
from permbench.measure.plan import Stage
from permbench.measure.programs import Programs
from permbench.measure.roster import Roster
from permbench.measure.scheduler import Scheduler, stored_text
from permbench.measure.selection import Selection
from permbench.measure.suite import SuiteStage
from permbench.results.cases import (
    FailedWorkload,
    Textbook,
)
from permbench.results.model import HYPERFINE, Build, Measurement, Run
from permbench.text import duration_text

LONG_RUN_S = 3600
LONGEST_RUN_S = 30 * 86400


@dataclass(frozen=True)
class Entry:
    """One build to measure. Making it can fail."""

    build: Build
    make: Callable[[], Programs]
    candidates: tuple[str, ...] = ()
    make_grid: Callable[[], Programs] | None = None


class Session:
    def __init__(self, run: Run, wanted: Selection, scheduler: Scheduler) -> None:
        self.run = run
        self.roster = Roster(run.measurements, self._report)
        self._wanted = wanted
        self.scheduler = scheduler

    def _report(self, failed: Measurement) -> None:
        first_line, _, detail = (failed.error or "").partition("\n")
        label = self.run.builds[failed.build].label
        name = (
            failed.case.workload
            if isinstance(failed.case, FailedWorkload)
            else failed.case.generator
        )
        tell(f"{name} [{label}]: {first_line}", detail)

    def enter(self, entry: Entry) -> None:
        """Adds a build's cases. A build that fails is recorded, and the rest go on."""
        index, build = len(self.run.builds), self.run.add_build(entry.build)
        try:
            programs = entry.make()
            with programs.harness() as harness:
                catalog = harness.catalog()
            if max(self._wanted.threads) > 1 and not catalog.has_threads:
                raise PermbenchError(
                    "--threads needs OpenMP, which this compiler lacks; Clang needs the libomp of "
                    "its own version, such as Debian's libomp-19-dev"
                )
            grid = entry.make_grid() if entry.make_grid else None
        except PermbenchError as error:
            build.error = stored_text(error)
            tell(f"{build.label}: {error}", error.detail)
            return
        programs.build.flags, programs.build.isa = build.flags, catalog.isa
        self.run.builds[index] = programs.build
        names = list(entry.candidates)
        cases = selection.choose(catalog, self._wanted, names, programs.own_work)
        for name, failure in programs.own_work.errors.items():
            self.roster.fail_workload(index, name, max(self._wanted.sizes), failure)
        self.roster.add(index, programs, cases, names)
        if grid:
            cells, unoptimised = self.roster.add_grid(index, grid)
            self.run.cells += cells
            self.run.unoptimised += unoptimised

    def _stages(self, chosen_rounds: int | None, *, cross_check: bool) -> list[Stage]:
        effort = plan.QUICK if self.run.quick else plan.USUAL
        jobs = [job for job in self.roster.healthy() if not job.load.grid]
        in_grid = [job for job in self.roster.healthy() if job.load.grid]
        required = 0 if self.run.quick else 3 if self._wanted.pattern else 2
        checks = plan.whole_runs(jobs, effort, required=required, hyperfine=cross_check)
        bases = plan.wall_clock_bases(jobs)
        self.run.wall_runs = [job.measurement for job in bases]
        self.roster.jobs += bases + [job for each in checks for (job,) in each.groups]
        for each in (job.measurement for stage in checks for (job,) in stage.groups):
            (self.run.measurements if each.tool == HYPERFINE else self.run.whole_runs).append(each)

        def stage(groups: list[list[Job]], rounds: int, each_s: float) -> Stage:
            builds = len({job.measurement.build for group in groups for job in group})
            return Stage(
                groups, chosen_rounds or rounds, None if chosen_rounds else builds * each_s
            )

        # What is compared runs back to back: a case in all builds, and the three rows of a cell.
        cases = plan.grouped(jobs + bases, lambda job: (job.measurement.case, job.needs_all_cores))
        cells = plan.grouped(in_grid, lambda job: job.asked.generator.partition(":")[2])
        stages = [
            stage(cases, effort.rounds, effort.budget_s),
            stage(cells, effort.grid_rounds, effort.grid_s),
            *checks,
        ]
        return [each for each in stages if each.groups]

    def prepare(self, chosen_rounds: int | None, *, cross_check: bool = True) -> list[Stage]:
        """Verifies, adds the whole runs, and says how long it all will take."""
        self.roster.verify_and_estimate(self.scheduler)
        stages = self._stages(chosen_rounds, cross_check=cross_check)
        announce(stages, "choose a smaller -n or a narrower --filter")
        self.roster.find_answers()
        self.roster.count_unordered()
        self._describe_generators()
        self.scheduler.on_failure = self.roster.fail
        return stages

    def _describe_generators(self) -> None:
        cases = [job.asked for job in self.roster.healthy()]
        textbook = {case.generator: case.order for case in cases if isinstance(case, Textbook)}
        programs = self.roster.jobs[0].programs
        if textbook:
            counts = programs.count_exchanges(max(self._wanted.sizes))
            self.run.exchanges = [count for count in counts if count.generator in textbook]
        for order, generator in {order: name for name, order in textbook.items()}.items():
            if rows := programs.sequence_of_four(generator):
                self.run.orders[order] = rows


def measure(
    run: Run,
    stages: Sequence[Stage | SuiteStage],
    scheduler: Scheduler,
    on_round: Callable[[], None],
) -> None:
    """The run is whole, though marked partial, whenever `on_round` is called."""

    def after_round() -> None:
        run.probes = scheduler.probe.found
        on_round()

    scheduler = replace(scheduler, on_round=after_round)
    for stage in stages:
        scheduler.run(functools.partial(stage.due, scheduler.probe), stage.budget_s or 0)
    run.probes, run.partial = scheduler.probe.update(), False


def announce(stages: Sequence[Stage | SuiteStage], remedy: str) -> None:
    total_s = sum(stage.expected_s for stage in stages)
    if total_s > LONGEST_RUN_S:
        raise PermbenchError(
            f"this run would take about {duration_text(total_s)}, and the limit is "
            f"{LONGEST_RUN_S // 3600} hours; {remedy}"
        )
    if total_s > LONG_RUN_S:
        tell(
            f"warning: this run will take about {total_s / 3600:.1f} hours; "
            f"Ctrl-C stops it, or {remedy}"
        )
    elif total_s:
        tell(f"timing for about {duration_text(total_s)}")
