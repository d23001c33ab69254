"""Benchmarks from any kind of file: their typical time, and what is amiss with them."""

import statistics as plain_statistics
from collections import defaultdict
from dataclasses import replace

from permbench.results.model import Result, Series

BELOW_RESOLUTION = "below the clock's resolution"


def typical_s(series: Series) -> float | None:
    return plain_statistics.median(series.samples_s) if series.samples_s else series.summary_s


def some_of(names: list[str], most: int = 3) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def is_resolved(samples_s: list[float]) -> bool:
    """Whether any zeros lie in the lowest quarter, which every estimate trims."""
    return samples_s.count(0) <= len(samples_s) // 4


def remark(series: Series) -> str:
    """Why the series is less than a list of good samples; empty if it is one."""
    samples = series.samples_s
    if series.error:
        return f"failed: {series.error}"
    if series.skipped and not samples:
        return "skipped"
    if not is_resolved(samples) or typical_s(series) == 0:
        return BELOW_RESOLUTION
    if series.steady_exit:
        return f"exit status {series.steady_exit.status}"
    if 0 in samples:
        return f"0 in {samples.count(0)} of {len(samples)} samples"
    if samples:
        return ""
    return "no samples, only aggregates" if typical_s(series) else "no samples"


def with_expected_exits(results: list[Result], fewest: int = 2) -> list[Result]:
    """A command has not failed if it is in at least `fewest` results, and always ends alike."""
    statuses: dict[str, list[int | None]] = defaultdict(list)
    for each in (each for result in results for each in result.series):
        statuses[each.name].append(each.steady_exit.status if each.steady_exit else None)

    def judged(series: Series) -> Series:
        found = statuses[series.name]
        if series.steady_exit and len(found) >= fewest and len(set(found)) == 1:
            return replace(series, error=None, samples_s=series.steady_exit.samples_s)
        return series

    return [replace(result, series=list(map(judged, result.series))) for result in results]
