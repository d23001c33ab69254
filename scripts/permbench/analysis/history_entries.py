"""What a history needs of each stored result, whichever tool wrote it, and their order."""

import itertools
import math
import re
import sys
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime

from permbench.analysis.figures import Figures
from permbench.analysis.series import is_resolved, typical_s, with_expected_exits
from permbench.results.cases import ProgramCase
from permbench.results.model import Measurement, Result, Run, Series

_COMMIT_ID = re.compile(r"(?=\d*[a-f])[0-9a-f]{7,40}(?![^\W_])")


@dataclass(frozen=True, slots=True)
class Timing:
    seconds: float
    method: str = ""
    cycles: float | None = None
    was_shared: bool = False
    shows_load: bool = False


@dataclass(frozen=True)
class Entry:
    """One build of one result."""

    tool: str
    machine: str
    build: str
    variant: str  # the block kernel, or the program that wrote another tool's file and its build
    place: tuple[str, str]  # what identifies it on the axis, and its label; a commit has one
    id: str  # of the commit, or else the file
    timings: dict[str, Timing]
    failing: list[str]
    order: str = ""  # a note on what put it in its place, if that was no commit


def _moment(text: str) -> float:
    try:
        return datetime.fromisoformat(text).timestamp()
    except (ValueError, OverflowError):
        return 0.0


def _timing(figures: Figures, each: Measurement) -> Timing:
    case = each.case
    cycles = math.exp(figures.cycles.mean().value) if figures.cycles else None
    method = "" if isinstance(case, ProgramCase) else each.method.word
    return Timing(figures.time.value, method, cycles, figures.was_shared, case.shows_load)


def _of_run(result: Result, run: Run) -> list[Entry]:
    commit, place = run.commit, (result.label, run.created[:10])
    if commit:
        key = commit.id + result.label if commit.dirty else commit.id
        place = key, commit.id[:7] + ("+" if commit.dirty else "")
    name = commit.id if commit else result.label
    machine = run.machine.label
    entries = []
    for index, build in enumerate(run.builds):
        own = [each for each in run.measurements if each.build == index]
        timed = [e for e in run.timed() if e.build == index and is_resolved(e.samples_s)]
        timings = {sys.intern(e.case.name): _timing(Figures(e, run.probes), e) for e in timed}
        failing = list(dict.fromkeys(e.case.name for e in own if e.error and not e.skipped))
        entries.append(
            Entry(result.tool, machine, build.label, build.isa, place, name, timings, failing)
        )
    return entries


def _of_file(result: Result, order: str) -> Entry:
    build = "; ".join(filter(None, [result.tool, result.compiler]))
    place = result.label, result.label
    timings = {each.name: Timing(time) for each in result.series if (time := typical_s(each))}
    failing = [each.name for each in result.series if each.error]
    machine = result.machine or ""
    variant = " ".join(filter(None, [result.program, result.build_type]))
    return Entry(result.tool, machine, build, variant, place, result.label, timings, failing, order)


def _by_name(result: Result) -> list[str]:
    """9 comes before 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", result.label)]


def _of_files(results: list[Result]) -> list[Entry]:
    """Of one tool. Programs are told apart only if they take turns; else one was just renamed."""
    results, order = sorted(results, key=_by_name), "The files are in the order of their names."
    if all(_moment(each.created) for each in results):
        results.sort(key=lambda each: _moment(each.created))
        order = "The files are in the order of the dates in them."
    elif any(_COMMIT_ID.match(each.label) for each in results):
        order = (
            "Warning: the files hold no dates, and are in the order of their names, which look "
            "like commit ids; put a date or a number in front."
        )
    turns = [program for program, _ in itertools.groupby(each.program for each in results)]
    if len(turns) == len(set(turns)):
        results = [replace(each, program="") for each in results]
    if len({each.build_type for each in results} - {""}) < 2:
        results = [replace(each, build_type="") for each in results]
    return [_of_file(each, order) for each in with_expected_exits(results)]


def _without_samples(series: Series) -> Series:
    return replace(series, samples_s=[], summary_s=typical_s(series))


def in_order(results: Iterable[Result]) -> list[Entry]:
    """Each tool's, oldest first. A result's label is its file. Only a summary of each is kept, so
    that thousands fit in memory."""
    runs, others = [], defaultdict(list)
    for result in results:
        if run := result.run:
            dates = _moment(run.commit.date if run.commit else run.created), _moment(run.created)
            runs.append((dates, _of_run(result, run)))
        else:
            summaries = list(map(_without_samples, result.series))
            others[result.tool].append(replace(result, series=summaries))
    entries = [entry for _, of_run in sorted(runs, key=lambda run: run[0]) for entry in of_run]
    entries += [entry for files in others.values() for entry in _of_files(files)]
    return [each for each in entries if each.timings]
