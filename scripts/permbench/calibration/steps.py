"""Plants steps in a history of real runs of one commit, and counts those that `history` finds."""

import importlib
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from permbench.analysis import history, steps
from permbench.analysis.trend import Point, Trend
from permbench.calibration.planting import library_of, slowed
from permbench.render.table import Table
from permbench.results.load import from_run
from permbench.results.model import Run

Finder = Callable[[Trend], list[int]]
_PLACES = (0.3, 0.4, 0.5, 0.6, 0.7)  # through the history


def _trends(runs: list[Run], first: int, size: float, threshold: float) -> list[Trend]:
    """Each run is a point of its own."""
    changed = [
        from_run(replace(slowed(run, 1 + size * (index >= first)), commit=None), str(index))
        for index, run in enumerate(runs)
    ]
    return history.tracks(changed, threshold)[0].trends


def _ruptures(value: Callable[[Point], float], threshold: float) -> Finder:
    """PELT with the usual penalty, from the noise between neighbours, and our threshold."""
    library = importlib.import_module("ruptures")

    def find(trend: Trend) -> list[int]:
        points = [each for each in trend.points if not math.isnan(value(each))]
        if len(points) < 2 * steps.SHORTEST_LEVEL:
            return []
        logs = np.log(list(map(value, points)))
        search = library.Pelt(model="l2", min_size=steps.SHORTEST_LEVEL, jump=1).fit(logs)
        ends = [0, *search.predict(pen=3 * steps.noise(logs) ** 2 * math.log(len(logs)))]
        return [
            points[cut].position
            for start, cut, end in zip(ends, ends[1:], ends[2:], strict=False)
            if abs(logs[cut:end].mean() - logs[start:cut].mean()) > math.log1p(threshold)
        ]

    return find


def table(runs: list[Run], size: float, threshold: float) -> Table | None:
    if len(runs) * min(_PLACES) < steps.SHORTEST_LEVEL:
        return None
    finders: dict[str, Finder] = {"history": lambda trend: [step.index for step in trend.steps]}
    try:
        finders["ruptures on seconds"] = _ruptures(lambda point: point.seconds, threshold)
        finders["ruptures on cycles"] = _ruptures(lambda point: point.cycles, threshold)
        notes = []
    except ModuleNotFoundError:
        notes = ["Install the Python library ruptures to see its figures beside these."]
    library = library_of(runs[0])
    found = dict.fromkeys(finders, 0)
    for place in _PLACES:
        first = round(place * len(runs))
        for trend in _trends(runs, first, size, threshold):
            for name, find in finders.items():
                cuts = find(trend) if trend.name in library else []
                found[name] += len(cuts) == 1 and abs(cuts[0] - first) <= 1
    unplanted = _trends(runs, 0, 0, threshold)
    plantings = len(_PLACES) * len(library)
    false = {name: sum(len(find(trend)) for trend in unplanted) for name, find in finders.items()}
    rows = [
        [
            f"A {size:.0%} step, found within one run",
            *(f"{n} of {plantings}" for n in found.values()),
        ],
        [f"Steps in the {len(unplanted)} unplanted series", *map(str, false.values())],
    ]
    met = 10 * found["history"] >= 9 * plantings and not false["history"]
    notes.append(f"The target, 9 in 10 found and no false step: {'met' if met else 'MISSED'}.")
    return Table(f"Steps in a history of those {len(runs)} runs", ["Case", *finders], rows, notes)
