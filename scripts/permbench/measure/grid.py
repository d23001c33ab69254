"""Adds the grid of the article's conditions to a run, and checks it for removed work."""

from dataclasses import replace

from permbench.measure.harness import CatalogEntry
from permbench.measure.job import new_job
from permbench.measure.launcher import Extras, Launcher, catalog_of
from permbench.measure.roster import Roster
from permbench.measure.rounds import Round
from permbench.published import ORDERS_OF_TABLE_2
from permbench.results.cases import Listing
from permbench.results.model import Cell, Measurement, Run


def add(roster: Roster, run: Run, build: int, launcher: Launcher, n: int) -> None:
    """Adds the jobs of those cells of the grid of conditions that were built, and any of
    libperm without optimisation. The harness lists a cell's rows as Heap, lex, swap."""
    extras = Extras(grid=True)

    def enter(contender: CatalogEntry, visit: str) -> Measurement:
        case = contender.case(visit, n)
        job = new_job(case, build, launcher, [])
        roster.jobs.append(replace(job, asked=replace(case, workload="barrier"), extras=extras))
        return job.measurement

    cells: dict[str, Cell] = {}
    for contender in catalog_of(launcher, extras=extras).contenders.values():
        case = contender.case("", n)
        if case.conditions and isinstance(case, Listing):
            array, exchange, flags, visit = case.conditions.split(":")
            cell = cells.setdefault(case.conditions, Cell(array, exchange, flags, visit, []))
            cell.rows.append(enter(contender, visit))
        elif case.conditions and contender.order in ORDERS_OF_TABLE_2:
            run.unoptimised.append(enter(contender, "barrier"))
    run.cells += cells.values()


def look_for_removed_work(roster: Roster, cells: list[Cell], first: Round) -> None:
    """Records how much each listing really writes, where the compiler may have removed work."""
    for cell in cells:
        cell.written = [None] * len(cell.rows)
        jobs = (job for row in cell.rows for job in roster.jobs if job.measurement is row)
        for index, job in enumerate(jobs):
            if cell.may_lose_work and job.measurement.error is None:
                with roster.verifying(job):
                    cell.written[index] = job.shared_harness(first).share_written(job.asked)
