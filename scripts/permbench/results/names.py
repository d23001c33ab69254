"""Makes benchmarks' names distinct within one file, and matches them between two files."""

import re
from collections import Counter
from collections.abc import Collection

from permbench.results.common import Series

# A "run setting" says how long Google Benchmark is to run a benchmark. The library appends it to
# the name, as in sort/1024/min_time:0.5.
_RUN_SETTING = re.compile(
    r"/(min_time|min_warmup_time|iterations|repeats):(\d+\.?\d*)(?=/| [#[]|$)"
)


def number_repeats(all_series: list[Series]) -> list[Series]:
    """Makes the names distinct, in place. The second use of a name becomes "NAME #2", and so on."""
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
    """Returns a regular expression that matches the name with any run settings, or with none."""
    parts = re.split(r"(?=/| #)", _RUN_SETTING.sub("", name))
    return "^" + "".join(f"{re.escape(part)}({_RUN_SETTING.pattern})*" for part in parts) + "$"


def former_names(old: Collection[str], new: Collection[str]) -> dict[str, str]:
    """Maps each new name to the old name of the same benchmark, where there is one.

    That is the same name if both sides have it. Otherwise two names match if they differ only in
    their run settings, and no other unmatched name does so.
    """
    unmatched: dict[str, tuple[list[str], list[str]]] = {}
    for side, (names, others) in enumerate(((old, new), (new, old))):
        for name in (name for name in names if name not in others):
            unmatched.setdefault(_RUN_SETTING.sub("", name), ([], []))[side].append(name)
    changed = {news[0]: olds[0] for olds, news in unmatched.values() if len(olds) == len(news) == 1}
    return {name: name for name in new if name in old} | changed
