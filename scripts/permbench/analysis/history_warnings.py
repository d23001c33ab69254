"""What is grossly amiss in a history, though it makes no step."""

import math
import statistics
from collections import defaultdict

from permbench.analysis.history import Track, Trend
from permbench.analysis.machine_speed import LARGEST_DRIFT
from permbench.analysis.steps import SHORTEST_LEVEL, find_steps

_GROSS = 1.5


def _last_over_level(judged: list[float]) -> float:
    """The level ends where a step could last be shown."""
    return judged[-1] / statistics.median(judged[: 1 - SHORTEST_LEVEL] or judged[:1])


def _at_the_ends(track: Track, trend: Trend) -> list[str]:
    """A slowdown too near the newest or the oldest commit to be a step."""
    cuts = [step.index for step in trend.steps]
    newest = _last_over_level(trend.judged[max(cuts, default=0) :])
    oldest = 1 / _last_over_level(trend.judged[: min(cuts, default=None)][::-1])
    if max(newest, oldest) <= _GROSS:
        return []
    where, at = ("at", -1) if newest > _GROSS else ("soon after", 0)
    return [
        f"Warning: {trend.name} takes {max(newest, oldest):.1f} times as long {where} "
        f"{track.commits[trend.positions[at]]}; a step needs {SHORTEST_LEVEL} commits on each side."
    ]


def _of_yardsticks(track: Track) -> list[str]:
    logs = defaultdict(list)
    for trend in (each for each in track.trends if each.is_yardstick):
        usual_s = statistics.median(trend.times_s)
        for at, time_s in zip(trend.positions, trend.times_s, strict=True):
            logs[at].append(math.log(time_s / usual_s))
    points = sorted(logs)
    speeds = [math.exp(statistics.median(logs[at])) for at in points]
    return [
        f"Warning: from {track.commits[points[step.index]]} the yardsticks take {step.ratio:.1f} "
        "times as long, too much to be load. Try 'permbench check' on that commit."
        for step in find_steps(speeds, LARGEST_DRIFT - 1)
        if step.ratio > 1
    ]


def of(track: Track) -> list[str]:
    pending = [warning for each in track.trends for warning in _at_the_ends(track, each)]
    failing = [f"Warning: {name} failed at {track.commits[-1]}." for name in track.failing]
    return [*failing, *pending, *_of_yardsticks(track)]
