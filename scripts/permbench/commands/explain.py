"""permbench explain: counts what contenders do per permutation, and shows their hot code."""

from argparse import Namespace
from pathlib import Path

from permbench.analysis import statistics
from permbench.analysis.figures import Figures
from permbench.build import meson, recipes, workloads
from permbench.build.meson import Recipe
from permbench.commands.workshop import scheduler_for, workshop
from permbench.errors import DONE, PermbenchError, tell
from permbench.measure import counting, selection
from permbench.measure.counting import hot_code, timing
from permbench.measure.counting.stretch import Profile
from permbench.measure.job import Job, new_job
from permbench.measure.programs import Programs, catalog_of
from permbench.published import TABLE_2
from permbench.render import explanation
from permbench.render.explanation import Explanation
from permbench.system import files, packages

_LENGTH_S = 0.6  # how long each contender is simulated: about a million permutations


def _verified(recipe: Recipe, arguments: Namespace, scratch: Path) -> tuple[list[Job], bool]:
    """Builds the recipe and verifies its contenders. Returns their jobs, and whether the workload
    costs the same all through a run."""
    programs = Programs(meson.build(recipe, scratch))
    catalog = catalog_of(programs)
    candidates = [candidate.name for candidate in recipe.candidates]
    names = arguments.generator or ([] if candidates else list(TABLE_2))
    workload = workloads.name_of(arguments.workload)
    if error := programs.own_work.errors.get(workload):
        raise PermbenchError(f"{workload}: {error}", error.detail)
    cases = selection.by_name(
        catalog, names, arguments.workload, arguments.n, candidates, programs.own_work
    )
    jobs = [new_job(case, 0, programs, candidates) for case in cases]
    for job in jobs:
        try:
            with job.harness() as harness:
                job.verify(harness)
        except PermbenchError as error:
            name = job.measurement.case.generator
            raise PermbenchError(f"{name} failed verification: {error}", error.detail) from None
    return jobs, arguments.workload in catalog.even_workloads


def _add_times(jobs: list[Job], profiles: list[Profile], recipe: Recipe) -> list[str]:
    """Times the jobs, and stores each time in its profile's counts. Returns notes on the times."""
    with scheduler_for(recipe) as scheduler:
        timing.time_side_by_side(jobs, scheduler)
        probes = scheduler.probe.update()
    figures = [Figures(job.measurement, probes) for job in jobs]
    has_load = any(timed.includes_load for timed in figures)
    for job, profile, timed in zip(jobs, profiles, figures, strict=True):
        if job.measurement.error:
            tell(f"{profile.counts.name} has no time: {job.measurement.error}")
            continue
        seconds = statistics.figure(timed.plain if has_load else timed.printed).value
        profile.counts.nanoseconds = seconds * 1e9 / job.asked.items
        if timed.cycles:
            profile.counts.cycles = statistics.figure(timed.cycles).value / job.asked.items
    notes = []
    if any(job.measurement.is_estimate for job in jobs):
        notes.append("The times are estimates, from the start of the call.")
    if has_load:
        notes.append("The ns include the machine's other load, and any cycles do not.")
    return notes


def _extent(profiles: list[Profile], workload: str, *, even: bool) -> list[str]:
    """Returns notes that say how much of each run was counted."""
    parts = [profile.permutations for profile in profiles if not profile.whole]
    if not parts:
        return [f"Workload: {workload}; whole runs."]
    note = f"Workload: {workload}; sampled from the first {min(parts):,} or more permutations."
    return [note] + ([] if even else ["This workload's cost varies, so later ones can differ."])


def main(arguments: Namespace) -> int:
    if not counting.available():
        raise packages.missing("perf has no counters here, and valgrind", "valgrind")
    builds = recipes.combine(
        arguments.cc, arguments.cflags, arguments.candidate, [arguments.workload]
    )
    shows_code = arguments.format != "json" or arguments.out is not None
    with workshop() as scratch:
        by_build = [_verified(recipe, arguments, scratch) for recipe in builds]
        counted = [counting.profiles(jobs, _LENGTH_S, with_code=shows_code) for jobs, _ in by_build]
        # Each contender's builds are put side by side, so that the output can compare them.
        profiles = [profile for row in zip(*counted, strict=True) for profile in row]
        jobs_by_build = [jobs for jobs, _ in by_build]
        jobs = [job for row in zip(*jobs_by_build, strict=True) for job in row]
        time_notes = _add_times(jobs, profiles, builds[0])
        code = [(profile.counts, hot_code.parts_of(profile)) for profile in profiles if shows_code]
    notes = _extent(profiles, workloads.name_of(arguments.workload), even=by_build[0][1])
    notes += time_notes
    if code and not any(parts for _, parts in code):
        notes.append("The hot code needs Valgrind and objdump.")
    explained = Explanation([profile.counts for profile in profiles], notes, code)
    if shows_code:
        target = files.output_folder(arguments.out, "explain-") / "explain.html"
        files.write_atomically(target, explanation.html(explained))
        tell(f"wrote {target}")
    explanation.show(explained, arguments.format)
    return DONE
