"""permbench explain: counts what contenders do per permutation, and shows their hot code."""

import re
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from permbench.analysis import statistics
from permbench.analysis.figures import Figures
from permbench.build import building, recipes, workloads
from permbench.build.recipe import Recipe
from permbench.commands import explain_programs, recording
from permbench.commands.workshop import scheduler_for, workshop
from permbench.errors import DONE, PermbenchError, tell
from permbench.measure import counting, own_work, pilot, plan, selection
from permbench.measure.counting import hot_code
from permbench.measure.counting.profile import Profile
from permbench.measure.job import Job, new_job
from permbench.measure.launcher import Launcher, catalog_of
from permbench.measure.plan import Effort, Plan
from permbench.measure.settings import Settings
from permbench.published import EXPLAINED_N, TABLE_2
from permbench.render import explanation, notes
from permbench.render.explanation import Explanation
from permbench.results import ownership
from permbench.results.model import LAYOUTS
from permbench.system import files, packages

_EFFORT = Effort(LAYOUTS, 8 * LAYOUTS, 2)


def _verified(recipe: Recipe, arguments: Namespace, scratch: Path) -> list[Job]:
    """Builds the recipe, verifies its contenders, and returns their jobs."""
    candidates = [candidate.name for candidate in recipe.candidates]
    names = arguments.generator or ([] if candidates else list(TABLE_2))
    pattern = re.compile(f"^({'|'.join(map(re.escape, names))})$")
    skipped = selection.not_needed(
        recipe, Settings(workloads=[arguments.workload], pattern=pattern)
    )
    launcher = Launcher(building.build(replace(recipe, skipped=skipped, tools=()), scratch))
    catalog = catalog_of(launcher)
    workload = workloads.name_of(arguments.workload)
    if error := launcher.own_work.errors.get(workload):
        raise PermbenchError(f"{workload}: {error}", error.detail)
    cases = selection.by_name(
        catalog, names, arguments.workload, arguments.n, candidates, launcher.own_work
    )
    jobs = [new_job(case, 0, launcher, candidates) for case in cases]
    for job in jobs:
        try:
            with job.harness() as harness:
                job.verify(harness)
                pilot.forecast(job, harness, own_work.expected_s(job) if job.has_own_work else 0)
        except PermbenchError as error:
            name = job.measurement.case.generator
            raise PermbenchError(f"{name} failed verification: {error}", error.detail) from None
        job.end_state = None  # finding it would take another whole run
    return jobs


def _counted(jobs: list[Job], *, with_code: bool) -> list[Profile]:
    """Counts the jobs, and says so first if that and the timing will take long."""
    total_s = counting.expected_s(jobs, with_code=with_code)
    total_s += _EFFORT.least_rounds * sum(job.expected_s for job in jobs)
    pilot.announce_if_long(total_s, "choose a smaller -n", "counting and timing for about")
    return counting.profiles(jobs, with_code=with_code)


def _add_times(jobs: list[Job], profiles: list[Profile], recipe: Recipe) -> list[str]:
    """Times the jobs, and stores each time in its profile's counts. Returns notes on the times."""
    run = recording.new_run(None, {}, "")
    with scheduler_for(recipe) as scheduler:
        rounds = Plan(plan.groups_of(jobs), _EFFORT, scheduler)
        scheduler.run(rounds.due, rounds.budget_s)
        run.probes = probes = scheduler.probe.summary()
    for job, profile in zip(jobs, profiles, strict=True):
        if job.measurement.error:
            tell(f"{profile.counts.name} has no time: {job.measurement.error}")
            continue
        timed = Figures(job.measurement, run)
        profile.counts.nanoseconds = timed.time.value * 1e9 / job.asked.items
        if timed.cycles:
            profile.counts.cycles = statistics.figure(timed.cycles).value / job.asked.items
    return [notes.load(probes), *notes.waiting(job.measurement for job in jobs)]


def main(arguments: Namespace) -> int:
    if arguments.out:
        ownership.require_replaceable([arguments.out / explanation.PAGE])
    if arguments.program:
        return explain_programs.main(arguments)
    arguments.n, arguments.workload = arguments.n or EXPLAINED_N, arguments.workload or "barrier"
    if not counting.available():
        raise packages.missing("perf has no counters here, and valgrind", "valgrind")
    builds = recipes.combine(
        arguments.cc, arguments.cflags, arguments.candidate, [arguments.workload]
    )
    shows_code = arguments.format != "json" or arguments.out is not None
    with workshop() as scratch:
        by_build = [_verified(recipe, arguments, scratch) for recipe in builds]
        # Each contender's builds are put side by side, so that the output can compare them.
        jobs = [job for row in zip(*by_build, strict=True) for job in row]
        profiles = _counted(jobs, with_code=shows_code)
        time_notes = _add_times(jobs, profiles, builds[0])
        code = [(profile.counts, hot_code.parts_of(profile)) for profile in profiles if shows_code]
    workload = workloads.name_of(arguments.workload)
    remarks = [f"Workload: {workload}; whole runs at n = {arguments.n}.", *time_notes]
    if code and not any(parts for _, parts in code):
        remarks.append("The hot code needs Valgrind and objdump.")
    explained = Explanation([profile.counts for profile in profiles], remarks, code)
    if shows_code:
        target = files.output_folder(arguments.out, "explain-") / explanation.PAGE
        files.write_atomically(target, explanation.html(explained))
        tell(f"wrote {target}")
    explanation.show(explained, arguments.format)
    return DONE
