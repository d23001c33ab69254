"""Summarises a benchmark from any kind of file: its typical time, and any flaw in its samples."""

import statistics as plain_statistics
from collections import defaultdict
from dataclasses import replace

from permbench.results.common import Result, Series, Spread


def typical_s(series: Series) -> float | None:
    """Returns the median sample, or the file's own mean or median if it has no samples."""
    return plain_statistics.median(series.samples_s) if series.samples_s else series.summary_s


def some_of(names: list[str], most: int = 3) -> str:
    """Lists the first few names for a message, as in "a, b, c and 2 more"."""
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def is_resolved(samples_s: list[float]) -> bool:
    """Whether the clock was fine enough for these samples. Up to a quarter of them may be zero,
    because the interquartile mean leaves out the lowest quarter."""
    return samples_s.count(0) <= len(samples_s) // 4


def is_below_resolution(series: Series) -> bool:
    return not is_resolved(series.samples_s) or typical_s(series) == 0


def remark(series: Series) -> str:
    """Returns a note on what is wrong with the samples, or "" if nothing is."""
    samples = series.samples_s
    if series.error:
        return f"failed: {series.error}"
    if series.skipped and not samples:
        return "skipped"
    if is_below_resolution(series):
        return "below the clock's resolution"
    if series.steady_exit:
        return f"exit status {series.steady_exit.status}"
    if 0 in samples:
        return f"0 in {samples.count(0)} of {len(samples)} samples"
    if samples:
        return ""
    return "no samples, only aggregates" if typical_s(series) else "no samples"


def _times(series: Series, factor: int) -> Series:
    spread = series.spread
    return replace(
        series,
        samples_s=[factor * sample for sample in series.samples_s],
        summary_s=series.summary_s and factor * series.summary_s,
        spread=spread
        and Spread(factor * spread.mean_s, factor * spread.deviation_s, spread.repetitions),
    )


def on_one_scale(results: list[Result]) -> list[Result]:
    """Undoes the division of a time by the number of threads, where only some of the results'
    versions of Google Benchmark made it."""
    undivided = {one.name for result in results for one in result.series if one.divided_by == 1}

    def scaled(series: Series) -> Series:
        factor = series.divided_by or 1
        return _times(series, factor) if factor > 1 and series.name in undivided else series

    return [replace(result, series=list(map(scaled, result.series))) for result in results]


def with_expected_exits(results: list[Result], fewest: int = 2) -> list[Result]:
    """Returns the results with the errors cleared of commands that seem meant to exit non-zero.

    Such a command is in at least `fewest` results, and always ends with the same status. Its runs
    then count as samples.
    """
    statuses: dict[str, list[int | None]] = defaultdict(list)
    for series in (series for result in results for series in result.series):
        statuses[series.name].append(series.steady_exit.status if series.steady_exit else None)

    def judged(series: Series) -> Series:
        exits = statuses[series.name]
        if series.steady_exit and len(exits) >= fewest and len(set(exits)) == 1:
            return replace(series, error=None, samples_s=series.steady_exit.samples_s)
        return series

    return [replace(result, series=list(map(judged, result.series))) for result in results]
