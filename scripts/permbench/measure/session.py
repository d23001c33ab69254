"""Leads a run through its steps: building, verifying, planning and sampling."""

import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from permbench.errors import PermbenchError, tell
from permbench.measure import plan, selection
from permbench.measure.job import Job
from permbench.measure.plan import Stage
from permbench.measure.programs import Programs, catalog_of
from permbench.measure.roster import Roster
from permbench.measure.scheduler import Scheduler, stored_text
from permbench.measure.settings import Settings
from permbench.results.cases import Listing, Textbook
from permbench.results.model import HYPERFINE, LAYOUTS, Build, Cell, Run
from permbench.text import duration_text

LONG_RUN_S = 3600
LONGEST_RUN_S = 30 * 86400
_REMEDY = "choose a smaller -n or a narrower --filter"


@dataclass(frozen=True)
class Entry:
    """One build to measure. `make` and `make_grid` compile it, and may raise PermbenchError."""

    build: Build
    make: Callable[[], Programs]
    candidates: tuple[str, ...] = ()
    make_grid: Callable[[], Programs] | None = None


class Plan(NamedTuple):
    """The stages of a run, and how long they are expected to take."""

    stages: Iterable[Stage]  # made lazily, as a stage may depend on the results of earlier ones
    expected_s: float


class Session:
    """Sets up a run of the generators. Call `enter` for each build, and then `prepare`."""

    def __init__(self, run: Run, settings: Settings, scheduler: Scheduler) -> None:
        self.run = run
        self._effort = plan.effort_of(settings)
        self.roster = Roster(run)
        self._settings = settings
        self.scheduler = scheduler

    def enter(self, entry: Entry) -> None:
        """Compiles a build and adds its cases. A failed build is recorded, and the run goes on."""
        index, build = len(self.run.builds), self.run.add_build(entry.build)
        try:
            programs = entry.make()
            catalog = catalog_of(programs)
            if max(self._settings.threads) > 1 and not catalog.has_threads:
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
        cases = selection.choose(catalog, self._settings, names, programs.own_work)
        for name, failure in programs.own_work.errors.items():
            self.roster.fail_workload(index, name, max(self._settings.sizes), failure)
        self.roster.add(index, programs, cases, names)
        if grid:
            self.roster.add_grid(index, grid)

    def _is_estimated(self, job: Job) -> bool:
        is_long = job.asked.n > job.asked.short_n + self._effort.whole_reach
        return not self._settings.whole and (job.load.grid or is_long)

    def _main_stage(self) -> Stage:
        """Plans the stage for all jobs outside the grid. A case's jobs in all builds and under
        hyperfine form one group, so that the times that are compared are taken back to back."""
        effort, jobs = self._effort, [job for job in self.roster.healthy() if not job.load.grid]
        for job in jobs:
            # Slow code that is timed only for comparison gets by with one run in each layout.
            is_long_outsider = job.asked.shows_load and job.cost_s > plan.LONG_SAMPLE_S
            if is_long_outsider and not self._settings.rounds:
                job.period = effort.least_rounds // LAYOUTS
        processes = plan.for_hyperfine(jobs) if HYPERFINE in self.run.tools else []
        bases = plan.wall_clock_bases(jobs)
        self.run.measurements += [job.measurement for job in processes]
        self.run.wall_runs = [job.measurement for job in bases]
        self.roster.jobs += processes + bases
        cases = plan.grouped(
            jobs + processes + bases, lambda job: (job.measurement.case, job.needs_all_cores)
        )
        return plan.stage(cases, effort, self._settings.rounds)

    def prepare(self, closest: Callable[[Run], list[Cell]]) -> Plan:
        """Verifies the jobs, plans the stages, and tells the user how long they will take. Once the
        grid has been estimated, `closest` names the cells to time whole."""
        plain_runs_s = self.roster.estimate_plain_runs()
        # This check comes first, because the pilot run of a pruned search is a whole run.
        _refuse_if_too_long(plain_runs_s, _REMEDY)
        self.roster.verify_and_prepare(self.scheduler, self._is_estimated)
        in_grid = [job for job in self.roster.healthy() if job.load.grid]
        cells = plan.grouped(in_grid, lambda job: job.asked.conditions)
        main, grid = self._main_stage(), plan.stage(cells, plan.GRID, self._settings.rounds)
        is_redone = not (self._settings.quick or self._settings.whole)
        rounds = (self._settings.rounds or LAYOUTS) if is_redone else 0

        def stages() -> Iterator[Stage]:
            yield from (main, grid)
            if rounds:
                yield Stage(list(map(self.roster.add_whole_rows, closest(self.run))), rounds)

        # The closest cell is not known yet, but it is usually among the slowest.
        listings = [rows for rows in cells if isinstance(rows[0].asked, Listing)]
        slowest_s = max((sum(job.expected_s for job in rows) for rows in listings), default=0)
        total_s = main.expected_s + grid.expected_s + rounds * slowest_s
        announce(total_s + plain_runs_s, _REMEDY, "verification is done; timing for about")
        self.roster.find_answers()
        self.roster.count_unordered()
        self._describe_generators()
        self.scheduler.on_failure = self.roster.fail
        return Plan(stages(), total_s)

    def _describe_generators(self) -> None:
        """Stores the textbook generators' exchange counts, and an example of each order."""
        cases = [job.asked for job in self.roster.healthy()]
        textbook = {case.generator: case.order for case in cases if isinstance(case, Textbook)}
        programs = self.roster.jobs[0].programs
        if textbook:
            counts = programs.count_exchanges(max(self._settings.sizes))
            self.run.exchanges = [count for count in counts if count.generator in textbook]
        generator_by_order = {order: name for name, order in textbook.items()}
        for order, generator in generator_by_order.items():
            if rows := programs.sequence_of_four(generator):
                self.run.orders[order] = rows


def measure(
    run: Run,
    stages: Iterable[Stage],
    scheduler: Scheduler,
    on_round: Callable[[], None],
) -> None:
    """Runs the stages. Whenever `on_round` is called, the run is fit to save, marked as partial."""

    def after_round() -> None:
        run.probes = scheduler.probe.found
        on_round()

    scheduler = replace(scheduler, on_round=after_round)
    for stage in stages:
        scheduler.run(functools.partial(stage.due, scheduler.probe), stage.budget_s)
    run.probes, run.partial = scheduler.probe.update(), False


def _refuse_if_too_long(total_s: float, remedy: str) -> None:
    if total_s > LONGEST_RUN_S:
        raise PermbenchError(
            f"this run would take about {duration_text(total_s)}, and the limit is "
            f"{LONGEST_RUN_S // 3600} hours; {remedy}"
        )


def announce(total_s: float, remedy: str, opening: str) -> None:
    """Tells the user how long the run will take, or refuses it if that is far too long. `remedy`
    says how to shorten it, and `opening` has the words before the duration."""
    _refuse_if_too_long(total_s, remedy)
    if total_s > LONG_RUN_S:
        tell(
            f"warning: this run will take about {total_s / 3600:.1f} hours; "
            f"Ctrl-C stops it, or {remedy}"
        )
    elif total_s:
        tell(f"{opening} {duration_text(total_s)}")
