"""Benchmarks' names: distinct within one file, and matched between two."""

import re
from collections import Counter
from collections.abc import Collection

from permbench.results.model import Series

# How long Google Benchmark is to run a benchmark. It puts that in the name.
_RUN_SETTING = re.compile(
    r"/(min_time|min_warmup_time|iterations|repeats):(\d+\.?\d*)(?=/| [#[]|$)"
)


def number_repeats(all_series: list[Series]) -> list[Series]:
    """The second of a name becomes "NAME #2", and so on."""
    totals = Counter(series.name for series in all_series)
    taken, seen = set(totals), Counter[str]()
    for series in all_series:
        name = series.name
        if totals[name] > 1:
            series.shared_name = name
            seen[name] += 1
            while seen[name] > 1 and series.name in taken:
                series.name = f"{name} #{seen[name]}"
                seen[name] += series.name in taken
            taken.add(series.name)
    return all_series


def in_any_settings(name: str) -> str:
    """A regular expression for the name, whatever its run settings."""
    parts = re.split(r"(?=/| #)", _RUN_SETTING.sub("", name))
    return "^" + "".join(f"{re.escape(part)}({_RUN_SETTING.pattern})*" for part in parts) + "$"


def former_names(old: Collection[str], new: Collection[str]) -> dict[str, str]:
    """The old name of each new one that has any: itself, or the only one left over that differs
    in nothing but its run settings."""
    left: dict[str, tuple[list[str], list[str]]] = {}
    for side, (names, others) in enumerate(((old, new), (new, old))):
        for name in (name for name in names if name not in others):
            left.setdefault(_RUN_SETTING.sub("", name), ([], []))[side].append(name)
    changed = {now[0]: then[0] for then, now in left.values() if len(then) == len(now) == 1}
    return {name: name for name in new if name in old} | changed
