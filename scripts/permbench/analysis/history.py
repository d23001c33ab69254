"""Trends over commits, and the steps in them."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from permbench.analysis import machine_speed
from permbench.analysis.bursts import Bursts
from permbench.analysis.steps import Step, find_steps
from permbench.analysis.view import BuildView
from permbench.results.model import Case, Measurement, Run


@dataclass(frozen=True)
class Trend:
    name: str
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
    has_yardsticks: bool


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
    runs = [(at, view) for at, pooled in enumerate(by_point.values()) for view in pooled]

    readings: dict[Case, dict[int, list[_Reading]]] = defaultdict(lambda: defaultdict(list))
    bursts: dict[Case, dict[int, list[Bursts]]] = defaultdict(lambda: defaultdict(list))
    for at, view in runs:
        for each in _timed(view):
            times_s = statistics.median(each.samples_s), math.exp(view.lone_floor(each))
            readings[each.case][at].append(_Reading(*times_s, each.method))
            if len(each.bursts) > 1:
                bursts[each.case][at].append(view.bursts_of(each))
    judged = machine_speed.taken_out([(at, _timed(view)) for at, view in runs], bursts, threshold)
    trends = [
        Trend(
            case.name,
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
    has_yardsticks = any(case.is_yardstick for case in readings)
    return Track(label, [text for _, text in by_point], ids, trends, has_yardsticks)


def tracks(runs: list[Run], threshold: float) -> list[Track]:
    def order(run: Run) -> tuple[float, float]:
        return _moment(run.commit.date if run.commit else run.created), _moment(run.created)

    views: dict[str, list[BuildView]] = defaultdict(list)
    for run in sorted(runs, key=order):
        for index, build in enumerate(run.builds):
            if _timed(view := BuildView(run, index, "")):
                views[f"{run.machine.label}; {build.label}; {build.isa}"].append(view)
    return [_track(label, each, threshold) for label, each in views.items()]
