"""Plants steps in a history of real runs of one commit, and counts those that `history` finds."""

import importlib
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from permbench.analysis import history, steps
from permbench.analysis.history import Trend
from permbench.render.table import Table
from permbench.results.model import Run

Finder = Callable[[Trend], list[int]]
_PLACES = (0.3, 0.4, 0.5, 0.6, 0.7)  # through the history


def _trends(
    runs: list[Run], slowed: set[str], first: int, size: float, threshold: float
) -> list[Trend]:
    """Each run is a point of its own. Bursts are stored relative to their round's sample."""

    def planted(run: Run, factor: float) -> Run:
        measurements = [
            replace(each, samples_s=[factor * time for time in each.samples_s])
            if each.case.name in slowed
            else each
            for each in run.measurements
        ]
        return replace(run, commit=None, measurements=measurements)

    changed = [planted(run, 1 + size * (index >= first)) for index, run in enumerate(runs)]
    return history.tracks(changed, threshold)[0].trends


def _ruptures(series: Callable[[Trend], list[float]], threshold: float) -> Finder:
    """PELT with the usual penalty, from the noise between neighbours, and our threshold."""
    library = importlib.import_module("ruptures")

    def find(trend: Trend) -> list[int]:
        logs = np.log(series(trend))
        search = library.Pelt(model="l2", min_size=steps.SHORTEST_LEVEL, jump=1).fit(logs)
        ends = [0, *search.predict(pen=3 * steps.noise(logs) ** 2 * math.log(len(logs)))]
        return [
            cut
            for start, cut, end in zip(ends, ends[1:], ends[2:], strict=False)
            if abs(logs[cut:end].mean() - logs[start:cut].mean()) > math.log1p(threshold)
        ]

    return find


def table(runs: list[Run], size: float, threshold: float) -> Table | None:
    if len(runs) * min(_PLACES) < steps.SHORTEST_LEVEL:
        return None
    finders: dict[str, Finder] = {"history": lambda trend: [step.index for step in trend.steps]}
    try:
        finders["ruptures on seconds"] = _ruptures(lambda trend: trend.times_s, threshold)
        finders["ruptures on ours"] = _ruptures(lambda trend: trend.judged, threshold)
        notes = ["“Ours” is the series that history judges, with the machine's speed taken out."]
    except ModuleNotFoundError:
        notes = ["Install the Python library ruptures to see its figures beside these."]
    library = [each.case.name for each in runs[0].timed() if not each.case.is_yardstick]

    # All at once, so that no generator can serve as another's yardstick.
    found = dict.fromkeys(finders, 0)
    for place in _PLACES:
        first = round(place * len(runs))
        for trend in _trends(runs, set(library), first, size, threshold):
            for name, find in finders.items():
                cuts = find(trend) if trend.name in library else []
                found[name] += len(cuts) == 1 and abs(cuts[0] - first) <= 1
    unplanted = _trends(runs, set(), 0, 0, threshold)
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
