"""Trends over commits: which results belong together, and each benchmark's figures in them."""

import itertools
import math
import statistics
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from permbench.analysis import history_entries
from permbench.analysis.history_entries import Entry, Timing
from permbench.analysis.steps import SHORTEST_LEVEL
from permbench.analysis.trend import Point, Trend
from permbench.results.model import Result
from permbench.results.names import former_names


@dataclass(frozen=True)
class Track:
    """All that one machine measured with one build."""

    label: str
    commits: list[str]  # as short labels
    ids: list[str]  # of the commits, or else the files
    trends: list[Trend]
    failing: list[str]  # the benchmarks that failed in the newest run
    gone: list[str]  # those that it lacks, though the one before had them
    order: str  # a note on it, for other tools' files
    former_machine: str | None  # where the history starts on another


def _pooled(values: Iterable[float]) -> float:
    return statistics.median(list(values) or [math.nan])


def _point(at: int, timings: list[Timing]) -> Point:
    return Point(
        at,
        _pooled(each.seconds for each in timings),
        _pooled(each.cycles for each in timings if each.cycles),
        all(each.was_shared for each in timings),
    )


def _by_method(timings: dict[int, list[Timing]]) -> dict[str, dict[int, list[Timing]]]:
    """An estimate can be a fifth off the whole run, so each kind of time has a line of its own."""
    lines: dict[str, dict[int, list[Timing]]] = defaultdict(dict)
    for at, pooled in timings.items():
        for timing in pooled:
            lines[timing.method].setdefault(at, []).append(timing)
    return lines


def _track(label: str, entries: list[Entry], first: Entry, threshold: float) -> Track:
    by_place: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for entry in entries:
        by_place[entry.place].append(entry)
    timings: dict[str, dict[int, list[Timing]]] = defaultdict(dict)
    for at, pooled in enumerate(by_place.values()):
        names = {name for entry in pooled for name in entry.timings}
        for now, then in former_names(timings, names).items():
            if now != then:
                timings[now] = timings.pop(then)
        for name, timing in (each for entry in pooled for each in entry.timings.items()):
            timings[name].setdefault(at, []).append(timing)
    lines = []
    for name, by_position in timings.items():
        for line in _by_method(by_position).values():
            first_timing = next(iter(line.values()))[0]
            points = [_point(position, at_commit) for position, at_commit in line.items()]
            lines.append((name, first_timing, points))
    peers = [points for _, timing, points in lines if timing.shows_load]
    trends = [
        Trend(name, timing.method, points, peers, threshold) for name, timing, points in lines
    ]
    labels = [text for _, text in by_place]
    ids = [pooled[0].id for pooled in by_place.values()]
    former = first.machine if first.machine != entries[0].machine else None
    failing = entries[-1].failing
    gone = [
        name
        for name, found in timings.items()
        if max(found) == len(ids) - 2 and name not in failing
    ]
    return Track(label, labels, ids, trends, failing, gone, first.order, former)


def _by_variant(entries: list[Entry]) -> dict[str, list[Entry]]:
    """A kernel that changes from one commit to the next, and stays, can be that commit's doing, so
    the runs stay together. Kernels that come and go belong to different machines or settings."""
    stretches = [list(each) for _, each in itertools.groupby(entries, lambda e: e.variant)]
    places = [{entry.place for entry in stretch} for stretch in stretches]
    if all(len(a) >= SHORTEST_LEVEL and not a & b for a, b in itertools.pairwise(places)):
        later = [f"{each[0].variant} from {each[0].place[1]}" for each in stretches[1:]]
        return {", ".join([entries[0].variant, *later]): entries}
    variants = dict.fromkeys(each.variant for each in entries)
    return {variant: [e for e in entries if e.variant == variant] for variant in variants}


def tracks(results: Iterable[Result], threshold: float) -> list[Track]:
    entries = history_entries.in_order(results)
    firsts = {each.tool: each for each in reversed(entries)}
    grouped: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for each in entries:
        grouped[each.machine, each.build].append(each)
    return [
        _track("; ".join(filter(None, [*key, variant])), alike, firsts[alike[0].tool], threshold)
        for key, each in grouped.items()
        for variant, alike in _by_variant(each).items()
    ]
