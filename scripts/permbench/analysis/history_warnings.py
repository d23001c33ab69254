"""Warns of what a history's steps do not show, such as a failure or a very recent slowdown."""

import itertools

from permbench.analysis.history import Track
from permbench.analysis.series import some_of
from permbench.analysis.steps import SHORTEST_LEVEL
from permbench.analysis.trend import Trend
from permbench.analysis.verdict import GROSS

# A single point has no interval, so it is worth a warning only if it lies this many times as far
# out as the noise has taken other points.
_ALARMING = 1.5


def _at_the_ends(track: Track, trend: Trend) -> list[str]:
    """Warns of a large slowdown that is too near the newest or the oldest commit to be a step."""
    cuts = [step.index for step in trend.steps]
    last = [point for point in trend.points if point.position >= max(cuts, default=0)]
    first = [point for point in trend.points if not cuts or point.position < cuts[0]]
    # The end point is compared with the rest of its level, less its nearest neighbour, since the
    # change may lie on either side of that neighbour.
    newest_ratio = trend.change(last[: 1 - SHORTEST_LEVEL] or last[:1], last[-1:])
    oldest_ratio = trend.change(first[:1], first[SHORTEST_LEVEL - 1 :] or first[-1:])
    loads = [point.load_factor for point in (*first, *last)]
    limit = min(_ALARMING * max(trend.neighbours.largest_spike, *loads), GROSS)
    if max(newest_ratio, oldest_ratio) <= limit:
        return []
    where, point = ("at", last[-1]) if newest_ratio > limit else ("soon after", first[0])
    return [
        f"Warning: {trend.name} takes {max(newest_ratio, oldest_ratio):.1f} times as long {where} "
        f"{track.commits[point.position]}; a step needs {SHORTEST_LEVEL} commits on each side."
    ]


def _load_warnings(track: Track) -> list[str]:
    """Warns of the steps that were dropped because a change of load may explain them."""
    positions = sorted(
        {position for trend in track.trends for position in trend.doubtful_positions}
    )
    if not positions:
        return []
    commits = ", ".join(track.commits[position] for position in positions)
    return [f"Warning: the load may have differed at {commits}, and may explain the changes there."]


def _method_warnings(track: Track) -> list[str]:
    """Warns of benchmarks that have both estimates and whole runs. No step is looked for between
    the two kinds, so a gross slowdown from one to the other is named here."""
    pairs = [(a, b) for a, b in itertools.pairwise(track.trends) if a.name == b.name]
    gaps = {b.name: b.points[0].seconds / a.points[-1].seconds for a, b in pairs}
    if not gaps:
        return []
    both_kinds = (
        f"Warning: there are both estimates and whole runs of {some_of(list(gaps))}. "
        "Each kind has its own line, and no step lies between them."
    )
    return [both_kinds] + [
        f"Warning: {name} takes {gap:.1f} times as long where the kind changes."
        for name, gap in gaps.items()
        if gap >= GROSS
    ]


def of(track: Track) -> list[str]:
    """Returns all the warnings about a track."""
    warnings = []
    if track.former_machine is not None:
        former = track.former_machine or "not named"
        warnings.append(
            f"Warning: the machine changed at {track.commits[0]}; it was {former}. "
            "Each machine has its own chart, and no step lies between them."
        )
    warnings += [f"Warning: {name} failed at {track.commits[-1]}." for name in track.failing]
    if track.gone:
        warnings.append(f"Warning: {track.commits[-1]} lacks {some_of(track.gone)}.")
    warnings += [warning for trend in track.trends for warning in _at_the_ends(track, trend)]
    return warnings + _method_warnings(track) + _load_warnings(track)
