"""Groups stored results by machine and build, and makes a trend over commits for each benchmark."""

import itertools
import math
import statistics
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from permbench.analysis import history_entries
from permbench.analysis.history_entries import Entry, Timing
from permbench.analysis.steps import SHORTEST_LEVEL
from permbench.analysis.trend import Neighbours, Point, Trend
from permbench.results.common import Result
from permbench.results.names import former_names


@dataclass(frozen=True)
class Track:
    """The history of one build on one machine, which is drawn as one chart."""

    label: str
    commits: list[str]  # as short labels
    ids: list[str]  # for each label, the commit's full id, or the file's name if it has none
    trends: list[Trend]
    failing: list[str]  # the benchmarks that failed in the newest run
    gone: list[str]  # the benchmarks that the last commit lacks, though the one before had them
    order: str  # for other tools' files, a sentence on how they were put in order
    former_machine: str | None  # the machine of this tool's oldest result, if that is another


def _pooled(values: Iterable[float]) -> float:
    """Returns the median, or NaN if there are no values."""
    return statistics.median(list(values) or [math.nan])


def _point(position: int, timings: list[Timing]) -> Point:
    """Pools the runs of one commit into one point."""
    return Point(
        position,
        _pooled(timing.seconds for timing in timings),
        _pooled(timing.cycles for timing in timings if timing.cycles),
        _pooled(timing.load_factor for timing in timings),
        _pooled(timing.stretch for timing in timings),
        any(timing.is_crowded for timing in timings),
    )


def _by_method(timings: dict[int, list[Timing]]) -> dict[str, dict[int, list[Timing]]]:
    """Splits a benchmark's timings, which are keyed by position, into estimates and whole runs. An
    estimate can be a fifth off, so on one line a change of method would look like a step."""
    lines: dict[str, dict[int, list[Timing]]] = defaultdict(dict)
    for position, pooled in timings.items():
        for timing in pooled:
            lines[timing.method].setdefault(position, []).append(timing)
    return lines


def _track(label: str, entries: list[Entry], oldest: Entry, threshold: float) -> Track:
    """Makes a track from entries that are oldest first. `oldest` is their tool's oldest entry on
    any machine."""
    by_place: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for entry in entries:
        by_place[entry.place].append(entry)
    timings: dict[str, dict[int, list[Timing]]] = defaultdict(dict)
    for position, pooled in enumerate(by_place.values()):
        names = {name for entry in pooled for name in entry.timings}
        # A benchmark keeps its history if only the run settings in its name have changed.
        for new_name, old_name in former_names(timings, names).items():
            if new_name != old_name:
                timings[new_name] = timings.pop(old_name)
        for name, timing in (item for entry in pooled for item in entry.timings.items()):
            timings[name].setdefault(position, []).append(timing)
    lines = []
    for name, by_position in timings.items():
        for line in _by_method(by_position).values():
            first_timing = next(iter(line.values()))[0]
            points = [_point(position, at_commit) for position, at_commit in line.items()]
            lines.append((name, first_timing, points))
    neighbours = Neighbours([(points, timing.shows_load) for _, timing, points in lines])
    trends = [
        Trend(name, timing.method, points, neighbours, threshold) for name, timing, points in lines
    ]
    labels = [text for _, text in by_place]
    ids = [pooled[0].id for pooled in by_place.values()]
    former_machine = oldest.machine if oldest.machine != entries[0].machine else None
    failing = entries[-1].failing
    gone = [
        name
        for name, by_position in timings.items()
        if max(by_position) == len(ids) - 2 and name not in failing
    ]
    return Track(label, labels, ids, trends, failing, gone, oldest.order, former_machine)


def _by_variant(entries: list[Entry]) -> dict[str, list[Entry]]:
    """Splits the entries of one machine and build into tracks by variant, keyed by their label.

    If the variant, such as the block kernel, changes at a commit and then stays, that commit may
    have changed it, so the entries stay in one track. Variants that come and go belong to different
    machines or settings, and get a track each.
    """
    stretches = [
        list(stretch) for _, stretch in itertools.groupby(entries, lambda entry: entry.variant)
    ]
    places = [{entry.place for entry in stretch} for stretch in stretches]
    if all(len(a) >= SHORTEST_LEVEL and not a & b for a, b in itertools.pairwise(places)):
        later = [f"{stretch[0].variant} from {stretch[0].place[1]}" for stretch in stretches[1:]]
        return {", ".join([entries[0].variant, *later]): entries}
    variants = dict.fromkeys(entry.variant for entry in entries)
    return {
        variant: [entry for entry in entries if entry.variant == variant] for variant in variants
    }


def tracks(results: Iterable[Result], threshold: float) -> list[Track]:
    """Returns the tracks of the results. A step must exceed `threshold`, a fraction of the time."""
    entries = history_entries.in_order(results)
    oldest = {entry.tool: entry for entry in reversed(entries)}
    grouped: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for entry in entries:
        grouped[entry.machine, entry.build].append(entry)
    return [
        _track("; ".join(filter(None, [*labels, variant])), alike, oldest[alike[0].tool], threshold)
        for labels, group in grouped.items()
        for variant, alike in _by_variant(group).items()
    ]
