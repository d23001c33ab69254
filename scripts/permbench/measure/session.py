"""Leads a run through its steps: building, verifying, planning and sampling."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace

from permbench.errors import PermbenchError, tell
from permbench.measure import grid, pilot, plan, selection
from permbench.measure.job import Job
from permbench.measure.launcher import Launcher, catalog_of
from permbench.measure.plan import AnyPlan, Effort, Plan
from permbench.measure.roster import Roster
from permbench.measure.scheduler import Scheduler, stored_text
from permbench.measure.settings import Settings
from permbench.measure.verification import Verification
from permbench.results.cases import Operation, Pruned, Textbook
from permbench.results.model import HYPERFINE, LAYOUTS, Build, Run
from permbench.text import duration_text


@dataclass(frozen=True)
class BuildToTime:
    """One build to measure. In place of programs, it has the error if they did not compile."""

    build: Build
    launcher: Launcher | PermbenchError
    candidates: tuple[str, ...] = ()
    grid: Launcher | PermbenchError | None = None


class Session:
    """Sets up a run of the generators. Call `enter` for each build, and then `prepare`."""

    def __init__(self, run: Run, settings: Settings, scheduler: Scheduler) -> None:
        self.run = run
        self.roster = Roster(run)
        self._settings = settings
        self.scheduler = scheduler

    def enter(self, entry: BuildToTime) -> None:
        """Adds a build's cases. A failed build is recorded, and the run goes on."""
        index, build = len(self.run.builds), self.run.add_build(entry.build)
        try:
            launcher, with_grid = entry.launcher, entry.grid
            if isinstance(launcher, PermbenchError):
                raise launcher
            if isinstance(with_grid, PermbenchError):
                raise with_grid
            catalog = catalog_of(launcher)
            if max(self._settings.threads) > 1 and not catalog.has_threads:
                raise PermbenchError(
                    "--threads needs OpenMP, which this compiler lacks; Clang needs the libomp of "
                    "its own version, such as Debian's libomp-19-dev"
                )
        except PermbenchError as error:
            build.error = stored_text(error)
            tell(f"{build.label}: {error}", error.detail)
            return
        launcher.build.flags, launcher.build.isa = build.flags, catalog.isa
        self.run.builds[index] = launcher.build
        names = list(entry.candidates)
        cases = selection.choose(catalog, self._settings, names, launcher.own_work)
        for name, failure in launcher.own_work.errors.items():
            self.roster.fail_workload(index, name, max(self._settings.sizes), failure)
        self.roster.add(index, launcher, cases, names)
        if with_grid:
            grid.add(self.roster, self.run, index, with_grid, self._settings.grid_n)

    def _plan(self, jobs: list[Job]) -> Plan:
        return Plan(plan.groups_of(jobs), Effort.of(self._settings), self.scheduler)

    def _second_timings(self) -> tuple[list[Job], list[Job]]:
        """Returns the jobs under hyperfine, and the one-thread jobs that go by the wall clock."""
        jobs = list(self.roster.healthy())
        processes = plan.for_hyperfine(jobs) if HYPERFINE in self.run.tools else []
        return processes, plan.wall_clock_bases(jobs)

    def _announce(self, verification_s: float) -> None:
        """Nothing short of a whole run shows how much a pruned search skips, so the user is told
        the most that it can add."""
        processes, bases = self._second_timings()
        jobs = list(self.roster.healthy())
        searches = [job for job in jobs if isinstance(job.asked, Pruned)]
        others = [job for job in jobs + processes + bases if job not in searches]
        total_s = verification_s + self._plan(others).expected_s
        pilot.announce(total_s, pilot.SMALLER_RUN, "verification is done; timing for about")
        if searches:
            most_s = self._plan(searches).expected_s + sum(job.expected_s for job in searches)
            tell(f"the pruned search adds {duration_text(most_s)} if it skips nothing")

    def prepare(self) -> Plan:
        """Verifies the jobs, tells the user how long they will take, and plans the rounds."""
        verification = Verification(self.roster)
        verification.at_small_n(self.run.cells)
        self._announce(verification.at_full_n_s(self.scheduler))
        verification.at_full_n(self.scheduler)
        self._describe_code()
        self._describe_generators()
        processes, bases = self._second_timings()
        self.run.measurements += [job.measurement for job in processes]
        self.run.wall_runs = [job.measurement for job in bases]
        self.roster.jobs += processes + bases
        self.scheduler.on_failure = self.roster.fail
        return self._plan(list(self.roster.healthy()))

    def _describe_code(self) -> None:
        """Stores each job's compiler flags, and the offset of its code in each layout."""
        catalog = functools.cache(catalog_of)
        for job in self.roster.healthy():
            case = job.asked
            job.measurement.flags = job.launcher.flags(case, job.extras)
            if not isinstance(case, Operation):
                with self.roster.verifying(job):
                    catalogs = (
                        catalog(job.launcher, layout, job.extras) for layout in range(LAYOUTS)
                    )
                    job.measurement.offsets = [
                        found.contenders[case.generator].offsets[case.workload]
                        for found in catalogs
                    ]

    def _describe_generators(self) -> None:
        """Stores the textbook generators' exchange counts. A run with the article's conditions
        also gets an example of each order."""
        cases = [job.asked for job in self.roster.healthy()]
        textbook = {case.generator: case.order for case in cases if isinstance(case, Textbook)}
        launcher = self.roster.jobs[0].launcher
        if textbook:
            counts = launcher.count_exchanges(max(self._settings.sizes))
            self.run.exchanges = [count for count in counts if count.generator in textbook]
        generator_by_order = {order: name for name, order in textbook.items()}
        for order, generator in generator_by_order.items() if self._settings.grid else ():
            if rows := launcher.sequence_of_four(generator):
                self.run.orders[order] = rows


def measure(run: Run, rounds: AnyPlan, scheduler: Scheduler, on_round: Callable[[], None]) -> None:
    """Takes the rounds. Whenever `on_round` is called, the run is fit to save, marked partial."""

    def after_round() -> None:
        run.probes = scheduler.probe.summary()
        on_round()

    scheduler.start_probes()
    rounds.carry_out(replace(scheduler, on_round=after_round))
    run.probes, run.partial = scheduler.probe.summary(), False
