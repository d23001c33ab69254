"""Measures the error rates of `history`. It treats real runs of one commit as a history, plants
steps in it, and counts those that are found."""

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

Finder = Callable[[Trend], list[int]]  # returns the positions at which it finds a step
_PLACES = (0.3, 0.4, 0.5, 0.6, 0.7)  # where a step is planted, as a fraction of the history


def _trends(runs: list[Run], first: int, size: float, threshold: float) -> list[Trend]:
    """Returns each benchmark's trend, with the runs from index `first` on made slower by the
    fraction `size`. The commit is removed from each run, so that every run is a point of its
    own."""
    changed = [
        from_run(replace(slowed(run, 1 + size * (index >= first)), commit=None), str(index))
        for index, run in enumerate(runs)
    ]
    return history.tracks(changed, threshold)[0].trends


def _ruptures(value: Callable[[Point], float], threshold: float) -> Finder:
    """Returns a rival to `history`: the PELT search for change points from the library ruptures. It
    gets the usual penalty, with the noise estimated from neighbouring points, and steps within our
    threshold are dropped. Raises ModuleNotFoundError if the library is not installed."""
    library = importlib.import_module("ruptures")

    def find(trend: Trend) -> list[int]:
        points = [point for point in trend.points if not math.isnan(value(point))]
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
    """Returns how many planted steps each finder found, and how many it found where there were
    none. A step counts if it is the only one, and at most one run off. Returns None if there are
    too few runs."""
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
    caught = dict.fromkeys(finders, 0)
    for place in _PLACES:
        first = round(place * len(runs))
        for trend in _trends(runs, first, size, threshold):
            for name, find in finders.items():
                cuts = find(trend) if trend.name in library else []
                caught[name] += len(cuts) == 1 and abs(cuts[0] - first) <= 1
    unplanted = _trends(runs, 0, 0, threshold)
    plantings = len(_PLACES) * len(library)
    false_steps = {
        name: sum(len(find(trend)) for trend in unplanted) for name, find in finders.items()
    }
    rows = [
        [
            f"A {size:.0%} step, found within one run",
            *(f"{count} of {plantings}" for count in caught.values()),
        ],
        [f"Steps in the {len(unplanted)} unplanted series", *map(str, false_steps.values())],
    ]
    met = 10 * caught["history"] >= 9 * plantings and not false_steps["history"]
    notes.append(f"The target, 9 in 10 found and no false step: {'met' if met else 'MISSED'}.")
    return Table(f"Steps in a history of those {len(runs)} runs", ["Case", *finders], rows, notes)
