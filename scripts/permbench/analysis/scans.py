"""Finds the benchmarks of a file that differ only in a size."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from permbench.analysis.series import typical_s
from permbench.results.model import Series
from permbench.text import whole_word

_FEWEST_SIZES = 3
_MULTIPLES = {"k": 2**10, "M": 2**20, "G": 2**30}  # as old Google Benchmark writes them
_MOST_PLACES = 8


@dataclass(frozen=True)
class Curve:
    family: str  # the name, with {…} for the size
    parameter: str
    points: list[tuple[float, float]]  # size and seconds
    names: list[str]


def _size(text: str) -> float | None:
    factor = _MULTIPLES.get(text[-1:], 1)
    try:
        size = float(text[:-1] if factor > 1 else text) * factor
    except ValueError:
        return None
    return size if math.isfinite(size) and abs(size) < 1e30 else None


def _families(series: Series) -> list[tuple[str, str]]:
    """Each parameter with each name that its family could have. The same number may stand in the
    name for another reason too."""
    found = []
    for parameter, value in series.parameters.items():
        if _size(value) is not None:
            pattern = whole_word(value)
            places = list(pattern.finditer(series.name))[:_MOST_PLACES]
            names = [pattern.sub("{…}", series.name)] + [
                f"{series.name[: each.start()]}{{…}}{series.name[each.end() :]}" for each in places
            ]
            found += [(parameter, name) for name in dict.fromkeys(names)]
    return found


def curves(all_series: list[Series]) -> list[Curve]:
    """Against the one parameter that gives the longest curves; none if the file is no scan."""
    timed = [(each, time, _families(each)) for each in all_series if (time := typical_s(each))]
    members = Counter(family for _, _, families in timed for family in families)
    reach = Counter[str]()
    for (parameter, _), count in members.items():
        reach[parameter] += count**2 if count >= _FEWEST_SIZES else 0
    if not any(reach.values()):
        return []
    parameter = reach.most_common(1)[0][0]
    grouped: dict[str, list[tuple[float, float, str]]] = defaultdict(list)
    for each, time, families in timed:
        own = [family for family in families if family[0] == parameter]
        if own:
            size = _size(each.parameters[parameter]) or 0
            grouped[max(own, key=members.__getitem__)[1]].append((size, time, each.name))
    return [
        Curve(family, parameter, sorted(row[:2] for row in rows), [row[2] for row in rows])
        for family, rows in grouped.items()
        if len(rows) > 1
    ]
