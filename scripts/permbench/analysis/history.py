"""Trends over commits: which runs belong together, and each benchmark's figures in them."""

import itertools
import math
import statistics
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from permbench.analysis.steps import SHORTEST_LEVEL
from permbench.analysis.trend import Point, Trend
from permbench.analysis.view import BuildView
from permbench.results.model import Case, Measurement, Run


@dataclass(frozen=True)
class Track:
    """All that one machine measured with one build."""

    label: str
    commits: list[str]  # as short labels
    ids: list[str | None]
    trends: list[Trend]
    failing: list[str]  # the benchmarks that failed in the newest run


def _moment(text: str) -> float:
    try:
        return datetime.fromisoformat(text).timestamp()
    except (ValueError, OverflowError):
        return 0.0


def _place(run: Run) -> tuple[str, str]:
    """What identifies a place on the axis, and its label. Runs of one commit share a place."""
    if run.commit is None:
        return run.created, run.created[:10]
    if run.commit.dirty:
        return run.commit.id + run.created, run.commit.id[:7] + "+"
    return run.commit.id, run.commit.id[:7]


def _pooled(values: Iterable[float]) -> float:
    return statistics.median(list(values) or [math.nan])


def _timed(view: BuildView) -> list[Measurement]:
    return [each for each in view.enumerations + view.operations if min(each.samples_s) > 0]


def _point(at: int, runs: list[tuple[BuildView, Measurement]]) -> Point:
    figures = [view.figures(each) for view, each in runs]
    return Point(
        at,
        _pooled(each.time.value for each in figures),
        _pooled(math.exp(each.cycles.mean().value) for each in figures if each.cycles),
        all(each.was_shared for each in figures),
    )


def _track(label: str, views: list[BuildView], threshold: float) -> Track:
    by_place: dict[tuple[str, str], list[BuildView]] = defaultdict(list)
    for view in views:
        by_place[_place(view.run)].append(view)
    runs: dict[Case, dict[int, list[tuple[BuildView, Measurement]]]] = defaultdict(dict)
    for at, pooled in enumerate(by_place.values()):
        for view in pooled:
            for each in _timed(view):
                runs[each.case].setdefault(at, []).append((view, each))
    points = {case: [_point(*each) for each in found.items()] for case, found in runs.items()}
    peers = [each for case, each in points.items() if case.shows_load]
    trends = []
    for case, found in runs.items():
        methods = sorted({each.method for pooled in found.values() for _, each in pooled})
        trends.append(Trend(case.name, " and ".join(methods), points[case], peers, threshold))
    commits = [pooled[0].run.commit for pooled in by_place.values()]
    ids = [commit.id if commit else None for commit in commits]
    newest = views[-1]
    failing = [
        each.case.name
        for each in newest.run.measurements
        if each.error and each.build == newest.index
    ]
    return Track(label, [text for _, text in by_place], ids, trends, list(dict.fromkeys(failing)))


def _by_kernel(views: list[BuildView]) -> dict[str, list[BuildView]]:
    """A kernel that changes from one commit to the next, and stays, can be that commit's doing, so
    the runs stay together. Kernels that come and go belong to different machines or settings."""
    stretches = [list(each) for _, each in itertools.groupby(views, lambda view: view.build.isa)]
    places = [{_place(view.run) for view in stretch} for stretch in stretches]
    if all(len(a) >= SHORTEST_LEVEL and not a & b for a, b in itertools.pairwise(places)):
        later = [f"{each[0].build.isa} from {_place(each[0].run)[1]}" for each in stretches[1:]]
        return {", ".join([f"{views[0].build.isa}", *later]): views}
    kernels = dict.fromkeys(view.build.isa for view in views)
    return {f"{isa}": [view for view in views if view.build.isa == isa] for isa in kernels}


def tracks(runs: list[Run], threshold: float) -> list[Track]:
    def order(run: Run) -> tuple[float, float]:
        return _moment(run.commit.date if run.commit else run.created), _moment(run.created)

    views: dict[str, list[BuildView]] = defaultdict(list)
    for run in sorted(runs, key=order):
        for index, build in enumerate(run.builds):
            if _timed(view := BuildView(run, index, "")):
                views[f"{run.machine.label}; {build.label}"].append(view)
    return [
        _track(f"{label}; {kernel}", alike, threshold)
        for label, each in views.items()
        for kernel, alike in _by_kernel(each).items()
    ]
