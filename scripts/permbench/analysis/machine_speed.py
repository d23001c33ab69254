"""Takes the machine's speed out of a history of separate runs."""

import math

import numpy as np

from permbench.analysis import blend, floors
from permbench.analysis.blend import Blended, Logs, Points, Timed
from permbench.analysis.bursts import Bursts
from permbench.analysis.floors import Floors
from permbench.analysis.steps import find_steps, noise
from permbench.results.model import Case

LARGEST_DRIFT = 2.5  # more is no machine's mood
_MOST_MENDINGS_TRIED = 20
_FEWEST_FLOORS = 6  # to know their noise
_WILD = 2.5  # deviations
_STRAY_BLEND = 0.06  # the steadiest blend is this far off now and then
_USUAL_ERROR = 0.1  # of a blend, as a share of the load
_REFITS = 5


def _steps(blended: dict[Case, Blended], threshold: float) -> list[tuple[Case, int, float]]:
    """Each step's benchmark, first point and logarithm. The clearest come first."""
    found = [
        (case, int(series.points[step.index]), math.log(step.ratio))
        for case, series in blended.items()
        for step in find_steps(np.exp(series.logs).tolist(), threshold)
    ]
    return sorted(found, key=lambda each: blended[each[0]].scatter / abs(each[2]))


def _episode(steps: dict[int, float], point: int) -> dict[int, float]:
    """Of one series' steps by point: the one at `point`, with those of the same way out and back.
    Undoing only half of a passing change would make a lasting one."""
    later = sorted(steps)
    while True:
        levels = np.abs(np.cumsum([steps[each] for each in later]))
        count = 1 + int(np.argmax(levels < levels[0] / 2))  # 1 if it never comes back
        if point in later[:count]:
            return {each: steps[each] for each in later[:count]}
        del later[:count]


def _against_mended_yardsticks(
    benchmarks: dict[Case, Logs], points: Points, threshold: float
) -> dict[Case, Blended]:
    """A yardstick's step can be its own, as when its library is upgraded, or a new kind of load.
    It counts as its own, and is undone for the others, if that leaves fewer steps in all."""
    marks = {case: own for case, own in benchmarks.items() if case.is_yardstick}
    blended = blend.against(benchmarks, marks, points)
    steps, tried = _steps(blended, threshold), set[tuple[Case, int]]()
    for _ in range(_MOST_MENDINGS_TRIED):
        untried = [each for each in steps if each[0] in marks and each[:2] not in tried]
        if not untried:
            break
        case, point, _ = untried[0]
        episode = _episode({at: shift for of, at, shift in steps if of == case}, point)
        tried |= {(case, at) for at in episode}
        change = sum(shift * (points >= at) for at, shift in episode.items())
        mended = marks | {case: marks[case] - change}
        trial = blend.against(benchmarks, mended, points)
        if len(left := _steps(trial, threshold)) < len(steps):
            marks, blended, steps = mended, trial, left
    return blended


def _load(marks: list[Logs], points: Points, length: int) -> Logs:
    """By point, how much slower than usual the yardsticks' rounds were."""
    level = blend.shared_level(np.reshape(marks, (-1, len(points))))[0]
    rounds = np.maximum(np.bincount(points, minlength=length), 1)
    by_point = np.bincount(points, np.nan_to_num(level), length) / rounds
    return np.asarray(by_point - np.median(by_point))


def _error_of_blend(gaps: Logs, variances: Logs, load: Logs) -> Logs:
    """Rounds cannot tell how a blend fares under a load that only other runs met. The gaps to the
    floors can, and a change of the code moves both alike. This is a robust line through them."""
    found = ~np.isnan(gaps)
    terms = np.column_stack([np.ones(len(load)), load])
    x, y, variances = terms[found], gaps[found], variances[found]
    line = np.array([np.median(y), 0])
    for _ in range(_REFITS):
        weighted = x.T / (variances + (y - x @ line) ** 2 / 4)  # Cauchy's weights
        line = np.linalg.solve(weighted @ x + np.diag([0, _USUAL_ERROR**-2]), weighted @ y)
    return np.asarray(terms @ line)


def _joined(loaded: Logs, quiet: Floors, load: Logs) -> Logs:
    """Their mean at each point, weighted by how well each is known there."""
    if np.count_nonzero(~np.isnan(quiet.logs)) < _FEWEST_FLOORS:
        return loaded
    own_variance = noise(loaded) ** 2
    both = own_variance + quiet.variances
    loaded = loaded + _error_of_blend(quiet.logs - loaded, both, load)
    gaps = quiet.logs - loaded
    # Load only adds time: a floor far above what the rounds say met no quiet moment.
    credible = gaps <= np.maximum(_WILD * np.sqrt(both), _STRAY_BLEND)
    return np.asarray(loaded + np.where(credible, gaps * own_variance / both, 0))


def taken_out(
    runs: list[Timed], bursts: dict[Case, dict[int, list[Bursts]]], threshold: float
) -> dict[Case, list[float]]:
    """Each benchmark's time on a scale of its own, for each point that measured it. The runs come
    in the order of their points, and `bursts` are by point too."""
    benchmarks, points = blend.laid_out(runs)
    length = runs[-1][0] + 1
    marks = [case for case in benchmarks if case.is_yardstick]
    lowest = {case: floors.lowest(bursts.get(case, {}), length) for case in benchmarks}
    yardsticks = floors.Yardsticks([lowest[case] for case in marks], length)
    load = _load([benchmarks[case] for case in marks], points, length) - yardsticks.machine_speed()

    judged = {}
    for case, series in _against_mended_yardsticks(benchmarks, points, threshold).items():
        at = series.points
        changes = [point for _, point, _ in _steps({case: series}, threshold)]
        quiet = yardsticks.set_against(lowest[case], sorted(changes))
        logs = _joined(series.logs, Floors(quiet.logs[at], quiet.variances[at]), load[at])
        judged[case] = np.exp(logs).tolist()
    return judged
