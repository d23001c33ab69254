"""Reduces stored results from any tool to what a history needs, and puts them in order."""

import itertools
import math
import re
import sys
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime

from permbench.analysis import crowding
from permbench.analysis.crowding import Crowding
from permbench.analysis.figures import Figures
from permbench.analysis.series import is_resolved, on_one_scale, typical_s, with_expected_exits
from permbench.errors import PermbenchError
from permbench.results.cases import ProgramCase
from permbench.results.common import Result, Series
from permbench.results.model import Measurement, Run

# Matches a hexadecimal word of 7 to 40 digits. It must have a letter, so that a date is no match.
_COMMIT_ID = re.compile(r"(?=\d*[a-f])[0-9a-f]{7,40}(?![^\W_])")


@dataclass(frozen=True, slots=True)
class Timing:
    """One benchmark's figures in one result."""

    seconds: float
    method: str = ""  # "whole" or "estimate"; empty for a user's program or another tool's file
    cycles: float | None = None
    load_factor: float = 1  # see Figures
    shows_load: bool = False  # it is a peer or a listing, which no change to libperm affects
    stretch: float = 1  # the most by which waiting for a core can have multiplied the seconds
    is_crowded: bool = False


@dataclass(frozen=True)
class Entry:
    """The timings of one build in one stored result."""

    tool: str
    machine: str
    build: str
    # For permbench's own runs, the instruction set of the block kernel. For another tool's file,
    # the program that wrote it and its build type.
    variant: str
    # A key for its place on the chart's axis, and the label of that place. Entries with the same
    # place are pooled.
    place: tuple[str, str]
    id: str  # the commit's id, or the file's name if it has no commit
    timings: dict[str, Timing]
    failing: list[str]
    order: str = ""  # for another tool's file, a sentence on how the files were put in order


def timestamp(text: str) -> float:
    """Returns the Unix time of an ISO date, or 0 if the text is not one."""
    try:
        return datetime.fromisoformat(text).timestamp()
    except (ValueError, OverflowError):
        return 0.0


def _timing(figures: Figures, measurement: Measurement, crowd: Crowding) -> Timing:
    case = measurement.case
    rounds = figures.comparable_cycles
    cycles = math.exp(rounds.mean().value) if rounds else None
    method = "" if isinstance(case, ProgramCase) else measurement.method.word
    stretch = crowd.factor if measurement.is_by_wall_clock else 1
    return Timing(
        figures.time.value,
        method,
        cycles,
        figures.load_factor,
        case.shows_load,
        stretch,
        crowd.is_seen,
    )


def _run_entries(result: Result, run: Run) -> list[Entry]:
    """Returns an entry for each build of one of permbench's own runs."""
    commit, place = run.commit, (result.label, run.created[:10])
    if commit:
        # Runs with uncommitted changes may have timed different code, so they are not pooled.
        key = commit.id + result.label if commit.dirty else commit.id
        place = key, commit.id[:7] + ("+" if commit.dirty else "")
    entry_id = commit.id if commit else result.label
    machine, crowd = run.machine.label, crowding.of(result)
    entries = []
    for index, build in enumerate(run.builds):
        rows = [row for row in run.measurements if row.build == index]
        timed = [row for row in run.timed() if row.build == index and is_resolved(row.samples_s)]
        timings = {
            sys.intern(row.case.name): _timing(Figures(row, run), row, crowd) for row in timed
        }
        failing = list(
            dict.fromkeys(row.case.name for row in rows if row.error and not row.skipped)
        )
        entries.append(
            Entry(result.tool, machine, build.label, build.isa, place, entry_id, timings, failing)
        )
    return entries


def _file_timing(series: Series, seconds: float, crowd: Crowding) -> Timing:
    """Takes the CPU time where load is known to have stretched the wall-clock time."""
    on_cpu = series.on_cpu if crowd.is_certain and crowd.only_computes(series) else None
    if cpu_s := on_cpu and typical_s(on_cpu):
        return Timing(cpu_s, is_crowded=True)
    return Timing(seconds, stretch=crowd.factor, is_crowded=crowd.is_seen)


def _file_entry(result: Result, order: str) -> Entry:
    build = "; ".join(filter(None, [result.tool, result.compiler]))
    place = result.label, result.label
    crowd = crowding.of(result)
    timings = {
        series.name: _file_timing(series, time, crowd)
        for series in result.series
        if (time := typical_s(series))
    }
    failing = [series.name for series in result.series if series.error]
    machine = result.machine or ""
    variant = " ".join(filter(None, [result.program, result.build_type]))
    return Entry(result.tool, machine, build, variant, place, result.label, timings, failing, order)


def _by_name(result: Result) -> list[str]:
    """Returns a sort key for the file's name in which numbers go by value: 9 comes before 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", result.label)]


def _file_entries(results: list[Result]) -> list[Entry]:
    """Returns the entries of one other tool's files, by date if all have one, or else by name."""
    results, order = sorted(results, key=_by_name), "The files are in the order of their names."
    if all(timestamp(result.created) for result in results):
        results.sort(key=lambda result: timestamp(result.created))
        order = "The files are in the order of the dates in them."
    elif any(_COMMIT_ID.match(result.label) for result in results):
        raise PermbenchError(
            "the files hold no dates, and their names look like commit ids, so their order is not "
            "known; put a date or a number in front of each name"
        )
    # The programs' names split the history only if they alternate. A name that changes and never
    # returns is taken for a renamed program.
    turns = [program for program, _ in itertools.groupby(result.program for result in results)]
    if len(turns) == len(set(turns)):
        results = [replace(result, program="") for result in results]
    # Likewise, the build type splits it only if the files name more than one.
    if len({result.build_type for result in results} - {""}) < 2:
        results = [replace(result, build_type="") for result in results]
    # hyperfine 1 and CSV files name no machine, which is no sign of another one.
    if len(machines := {result.machine for result in results} - {None}) == 1:
        results = [replace(result, machine=next(iter(machines))) for result in results]
    return [_file_entry(result, order) for result in on_one_scale(with_expected_exits(results))]


def _without_samples(series: Series) -> Series:
    on_cpu = series.on_cpu and _without_samples(series.on_cpu)
    return replace(series, samples_s=[], summary_s=typical_s(series), on_cpu=on_cpu)


def in_order(results: Iterable[Result]) -> list[Entry]:
    """Returns the entries of all the results, with each tool's oldest first.

    A result's label must be the name of its file. Only a summary of each result is kept, so that
    thousands fit in memory.
    """
    runs, others = [], defaultdict(list)
    for result in results:
        if run := result.run:
            date = run.commit.date if run.commit else run.created
            dates = timestamp(date), timestamp(run.created)
            runs.append((dates, _run_entries(result, run)))
        else:
            summaries = list(map(_without_samples, result.series))
            others[result.tool].append(replace(result, series=summaries))
    entries = [entry for _, builds in sorted(runs, key=lambda run: run[0]) for entry in builds]
    entries += [entry for files in others.values() for entry in _file_entries(files)]
    return [entry for entry in entries if entry.timings]
