"""Takes the machine's speed out of a history of separate runs."""

import math

import numpy as np

from permbench.analysis import blend
from permbench.analysis.blend import Blended, Logs, Points, Timed
from permbench.analysis.steps import find_steps, noise
from permbench.results.model import Case

_MOST_MENDINGS_TRIED = 20
_FEWEST_FLOORS = 6  # to know their noise
_WILD = 4  # deviations
_TINY = 1e-9  # for series without any noise


def _steps(blended: dict[Case, Blended], threshold: float) -> list[tuple[Case, int, float]]:
    """Each step's benchmark, first point and logarithm. The clearest come first."""
    found = [
        (case, int(series.points[step.index]), math.log(step.ratio))
        for case, series in blended.items()
        for step in find_steps(np.exp(series.logs).tolist(), threshold)
    ]
    return sorted(found, key=lambda each: blended[each[0]].scatter / abs(each[2]))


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
        case, first, shift = untried[0]
        tried.add((case, first))
        mended = marks | {case: marks[case] - shift * (points >= first)}
        trial = blend.against(benchmarks, mended, points)
        if len(left := _steps(trial, threshold)) < len(steps):
            marks, blended, steps = mended, trial, left
    return blended


def _floors_over_yardsticks(
    undisturbed_s: dict[Case, list[float]], blended: dict[Case, Blended], length: int
) -> dict[Case, Logs]:
    floors = np.full((len(blended), length), np.nan)
    for row, (case, series) in enumerate(blended.items()):
        floors[row, series.points] = np.log(undisturbed_s[case])
    floors -= blend.shared_level(floors[[case.is_yardstick for case in blended]])[0]
    return {case: floors[row, series.points] for row, (case, series) in enumerate(blended.items())}


def _joined(loaded: Logs, floors: Logs) -> Logs:
    """Their mean, weighted by how steady each is. Sharp floors beat any blend, and under heavy
    load they are few and rough."""
    found = ~np.isnan(floors)
    if found.sum() < _FEWEST_FLOORS:
        return loaded
    loaded_noise = noise(loaded)
    both = math.hypot(loaded_noise, noise(floors[found])) + _TINY
    gaps = floors - loaded - np.median((floors - loaded)[found])
    # A floor that seems settled, but far from what the rounds say, was found under load.
    gaps = np.where(np.abs(gaps) <= _WILD * both, gaps, 0)
    return np.asarray(loaded + gaps * (loaded_noise / both) ** 2)


def taken_out(
    runs: list[Timed], undisturbed_s: dict[Case, list[float]], threshold: float
) -> dict[Case, list[float]]:
    """Each benchmark's seconds as on the usual machine. These and `undisturbed_s` have one entry
    for each point that measured it. The runs come in the order of their points."""
    benchmarks, points = blend.laid_out(runs)
    blended = _against_mended_yardsticks(benchmarks, points, threshold)
    floors = _floors_over_yardsticks(undisturbed_s, blended, points[-1] + 1)
    return {
        case: np.exp(_joined(series.logs, floors[case])).tolist()
        for case, series in blended.items()
    }
