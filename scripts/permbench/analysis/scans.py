"""Finds the benchmarks of a file that differ only in a size, so as to plot time against size."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from permbench.analysis.series import typical_s
from permbench.results.common import Series
from permbench.text import whole_word

_FEWEST_SIZES = 3  # a file is a scan only if some curve has this many
_MULTIPLES = {"k": 2**10, "M": 2**20, "G": 2**30}  # as old Google Benchmark writes them
_MOST_OCCURRENCES = 8  # how many occurrences of a number in one name are tried as the size


@dataclass(frozen=True)
class SizeCurve:
    """The times of one family of benchmarks, whose names differ only in the size."""

    family: str  # the name, with {…} for the size
    parameter: str
    points: list[tuple[float, float]]  # size and seconds
    names: list[str]  # of the benchmark at each point


def _size(text: str) -> float | None:
    """Parses a size such as "512" or "8k". Returns None if it is not a number that can be
    plotted."""
    factor = _MULTIPLES.get(text[-1:], 1)
    try:
        size = float(text[:-1] if factor > 1 else text) * factor
    except ValueError:
        return None
    return size if math.isfinite(size) and abs(size) < 1e30 else None


def _families(series: Series) -> list[tuple[str, str]]:
    """Returns the families that a benchmark may belong to, as (parameter, name with {…}).

    A parameter's value may also occur in the name for another reason. So the candidates are the
    name with every occurrence replaced, and with each single one replaced.
    """
    families = []
    for parameter, value in series.parameters.items():
        if _size(value) is not None:
            pattern = whole_word(value)
            matches = list(pattern.finditer(series.name))[:_MOST_OCCURRENCES]
            names = [pattern.sub("{…}", series.name)] + [
                f"{series.name[: match.start()]}{{…}}{series.name[match.end() :]}"
                for match in matches
            ]
            families += [(parameter, name) for name in dict.fromkeys(names)]
    return families


def curves(all_series: list[Series]) -> list[SizeCurve]:
    """Returns the curves against the one parameter that gives the longest ones, or none if the file
    is not a scan over sizes."""
    timed = [
        (series, time, _families(series)) for series in all_series if (time := typical_s(series))
    ]
    members = Counter(family for _, _, families in timed for family in families)
    # Squaring the lengths favours a few long curves over many short ones.
    scores = Counter[str]()
    for (parameter, _), count in members.items():
        scores[parameter] += count**2 if count >= _FEWEST_SIZES else 0
    if not any(scores.values()):
        return []
    parameter = scores.most_common(1)[0][0]
    grouped: dict[str, list[tuple[float, float, str]]] = defaultdict(list)
    for series, time, families in timed:
        candidates = [family for family in families if family[0] == parameter]
        if candidates:
            size = _size(series.parameters[parameter]) or 0
            grouped[max(candidates, key=members.__getitem__)[1]].append((size, time, series.name))
    return [
        SizeCurve(family, parameter, [row[:2] for row in rows], [row[2] for row in rows])
        for family, rows in zip(grouped, map(sorted, grouped.values()), strict=True)
        if len(rows) > 1
    ]
