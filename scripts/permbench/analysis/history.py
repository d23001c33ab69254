"""Trends over commits, and the steps in them."""

import itertools
import math
import statistics
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from permbench.analysis import machine_speed
from permbench.analysis.bursts import Bursts
from permbench.analysis.steps import SHORTEST_LEVEL, Step, find_steps
from permbench.analysis.view import BuildView
from permbench.results.model import LIMIT_FORM, Case, Measurement, Run


@dataclass(frozen=True)
class Trend:
    name: str
    is_yardstick: bool
    positions: list[int]  # in the track's commits
    times_s: list[float]  # typical
    undisturbed_s: list[float]  # NaN where a run did not find it
    judged: list[float]  # with the machine's speed taken out; only their ratios have a meaning
    steps: list[Step]
    method: str  # whole, sampled, or both


@dataclass(frozen=True)
class Track:
    """All that one machine measured with one build."""

    label: str
    commits: list[str]  # as short labels
    ids: list[str | None]
    trends: list[Trend]
    failing: list[str]  # the benchmarks that failed in the newest run

    @property
    def has_yardsticks(self) -> bool:
        return any(each.is_yardstick for each in self.trends)


def _moment(text: str) -> float:
    try:
        return datetime.fromisoformat(text).timestamp()
    except (ValueError, OverflowError):
        return 0.0


def _point(run: Run) -> tuple[str, str]:
    """What identifies a point on the axis, and its label. Runs of one commit share a point."""
    if run.commit is None:
        return run.created, run.created[:10]
    if run.commit.dirty:
        return run.commit.id + run.created, run.commit.id[:7] + "+"
    return run.commit.id, run.commit.id[:7]


@dataclass(frozen=True)
class _Reading:
    """One benchmark in one run."""

    typical_s: float
    undisturbed_s: float
    method: str


def _pooled(times_s: Iterable[float]) -> float:
    return statistics.median([time for time in times_s if not math.isnan(time)] or [math.nan])


def _timed(view: BuildView) -> list[Measurement]:
    return [each for each in view.enumerations + view.operations if min(each.samples_s) > 0]


def _track(label: str, views: list[BuildView], threshold: float) -> Track:
    by_point: dict[tuple[str, str], list[BuildView]] = defaultdict(list)
    for view in views:
        by_point[_point(view.run)].append(view)
    # The store limit takes the kernel's width, so it would hide a change of kernel.
    left_out = LIMIT_FORM if len({view.build.isa for view in views}) > 1 else None
    runs = [
        (at, view, [each for each in _timed(view) if each.case.form != left_out] or _timed(view))
        for at, pooled in enumerate(by_point.values())
        for view in pooled
    ]

    readings: dict[Case, dict[int, list[_Reading]]] = defaultdict(lambda: defaultdict(list))
    bursts: dict[Case, dict[int, list[Bursts]]] = defaultdict(lambda: defaultdict(list))
    for at, view, timed in runs:
        for each in timed:
            times_s = statistics.median(each.samples_s), math.exp(view.lone_floor(each))
            readings[each.case][at].append(_Reading(*times_s, each.method))
            if len(each.bursts) > 1:
                bursts[each.case][at].append(view.bursts_of(each))
    judged = machine_speed.taken_out([(at, timed) for at, _, timed in runs], bursts, threshold)
    trends = [
        Trend(
            case.name,
            case.is_yardstick,
            list(found),
            [_pooled(each.typical_s for each in pooled) for pooled in found.values()],
            [_pooled(each.undisturbed_s for each in pooled) for pooled in found.values()],
            judged[case],
            find_steps(judged[case], threshold),
            " and ".join(sorted({each.method for pooled in found.values() for each in pooled})),
        )
        for case, found in readings.items()
    ]
    commits = [pooled[0].run.commit for pooled in by_point.values()]
    ids = [commit.id if commit else None for commit in commits]
    newest = views[-1]
    failing = [
        each.case.name
        for each in newest.run.measurements
        if each.error and each.build == newest.index
    ]
    commits_shown = [text for _, text in by_point]
    return Track(label, commits_shown, ids, trends, list(dict.fromkeys(failing)))


def _by_kernel(views: list[BuildView]) -> dict[str, list[BuildView]]:
    """A kernel that changes from one commit to the next, and stays, can be that commit's doing, so
    the runs stay together. Kernels that come and go belong to different machines or settings."""
    stretches = [list(each) for _, each in itertools.groupby(views, lambda view: view.build.isa)]
    points = [{_point(view.run) for view in stretch} for stretch in stretches]
    if all(len(a) >= SHORTEST_LEVEL and not a & b for a, b in itertools.pairwise(points)):
        later = [f"{each[0].build.isa} from {_point(each[0].run)[1]}" for each in stretches[1:]]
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
