"""What is amiss in a history, though it makes no step."""

import itertools

from permbench.analysis.history import Track
from permbench.analysis.series import some_of
from permbench.analysis.steps import SHORTEST_LEVEL
from permbench.analysis.trend import Trend
from permbench.analysis.verdict import GROSS

_ALARMING = 1.5  # one point has no interval, so only a large change is worth a warning


def _at_the_ends(track: Track, trend: Trend) -> list[str]:
    """A slowdown too near the newest or the oldest commit to be a step."""
    cuts = [step.index for step in trend.steps]
    last = [each for each in trend.points if each.position >= max(cuts, default=0)]
    first = [each for each in trend.points if not cuts or each.position < cuts[0]]
    newest = trend.change(last[: 1 - SHORTEST_LEVEL] or last[:1], last[-1:])
    oldest = trend.change(first[:1], first[SHORTEST_LEVEL - 1 :] or first[-1:])
    if max(newest, oldest) <= _ALARMING:
        return []
    where, point = ("at", last[-1]) if newest > _ALARMING else ("soon after", first[0])
    return [
        f"Warning: {trend.name} takes {max(newest, oldest):.1f} times as long {where} "
        f"{track.commits[point.position]}; a step needs {SHORTEST_LEVEL} commits on each side."
    ]


def _of_load(track: Track) -> list[str]:
    positions = sorted({at for trend in track.trends for at in trend.doubtful_positions})
    if not positions:
        return []
    return [
        f"Warning: the load differed at {', '.join(track.commits[at] for at in positions)}, and "
        f"those runs have no cycles; only a change of {GROSS} times is a step there."
    ]


def _of_methods(track: Track) -> list[str]:
    """No step lies between a benchmark's estimates and its whole runs, but a gross gap is named."""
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
    return warnings + _of_methods(track) + _of_load(track)
