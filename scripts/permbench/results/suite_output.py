"""Reads what a Google Benchmark program writes while it is running."""

import math
import os
import re
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from permbench.errors import PermbenchError
from permbench.results import google_benchmark, google_preamble, json_file
from permbench.results.text_file import UnreadableError

_ROW_START = b'    {\n      "name": '
_ROW = re.compile(re.escape(_ROW_START) + rb".*?\n    \}", re.DOTALL)
_OPENING, _CLOSING = b'"benchmarks": [', b"\n  ]\n}"
_VERSION = re.compile(rb'"library_version": "([^"]*)"')
_ATTEMPT = re.compile(rb"-- LOG\(2\): Running (.*?) for (\d+)\n", re.DOTALL)
# Google Benchmark's own lines on standard error. The first is a warning of version 1.8, which has
# no line break after it. The second is the verbose log that permbench turns on.
_LIBRARY_LOG = re.compile(
    r"(-- LOG\(0\): )?Value passed to --benchmark_min_time .*?seconds\.|-- LOG\(2\): .*"
)
_DECLARED_CLOCK = re.compile(r"/(real|manual)_time(/threads:\d+)?$")
_MOST_KEPT = 256  # bytes, which may be the start of a row

_Row = dict[str, object]


def declared_clock(name: str) -> str | None:
    """Returns "real" or "manual" if the benchmark's author asked for that time."""
    match = _DECLARED_CLOCK.search(name)
    return match[1] if match else None


@dataclass(frozen=True)
class Reported:
    """What a program reports for one benchmark. The times are those of one iteration, and are means
    if it was repeated."""

    name: str
    cpu_s: float = 0
    real_s: float = 0  # or the manual time
    repetitions: int = 1
    work: float = 0  # the bytes, or else the items, that it declares for an iteration; 0 if none
    error: str | None = None  # why there is no time
    skipped: bool = False  # if so, the error is no failure


def _work(name: str, row: _Row) -> float:
    rate = row.get("bytes_per_second") or row.get("items_per_second")
    seconds = google_benchmark.time_of(row, "real_time" if declared_clock(name) else "cpu_time")
    return rate * seconds if seconds and isinstance(rate, float) and math.isfinite(rate) else 0


def _report(name: str, rows: list[tuple[_Row, str | None]]) -> Reported:
    series = google_benchmark.series_of(name, rows)
    if series.error or series.skipped:
        error = f"it reported an error: {series.error}" if series.error else "skipped"
        return Reported(name, error=error, skipped=not series.error)
    timed = [row for row, kind in rows if kind is None] or [rows[0][0]]  # the mean comes first
    cpu_s, real_s = (
        fmean(google_benchmark.time_of(row, key) or 0 for row in timed)
        for key in ("cpu_time", "real_time")
    )
    if not real_s:
        return Reported(name, error="below the clock's resolution", skipped=True)
    repetitions = series.spread.repetitions if series.spread else 1
    return Reported(name, cpu_s or real_s, real_s, repetitions, _work(name, timed[0]))


class Stream:
    """Parses a program's JSON report piece by piece, as it arrives. If the report goes to standard
    output, the program's own lines may lie between its rows."""

    def __init__(self) -> None:
        self.has_begun = self.has_ended = False
        self.library_version = ""
        self._unread = b""
        self._last: tuple[str, str | None] | None = None  # the latest row's name and aggregate

    def _starts_benchmark(self, row: _Row, name: str, aggregate: str | None) -> bool:
        """Several benchmarks may have one name, and each may have several rows."""
        if not self._last or self._last[0] != name:
            return True
        if aggregate:
            return aggregate == "mean" and self._last[1] is not None
        return not row.get("repetition_index")

    def _reports(self, rows: list[_Row]) -> list[Reported]:
        """If a benchmark has too many rows for one write, the first write stands for them all."""
        benchmarks: list[tuple[str, list[tuple[_Row, str | None]]]] = []
        for row in rows:
            name, aggregate = google_benchmark.identify(row)
            if aggregate in google_benchmark.FITS:
                continue
            if self._starts_benchmark(row, name, aggregate):
                benchmarks.append((name, []))
            if benchmarks:
                benchmarks[-1][1].append((row, aggregate))
            self._last = name, aggregate
        return [_report(*benchmark) for benchmark in benchmarks]

    def feed(self, received: bytes) -> list[Reported]:
        """Takes the next bytes, and returns the benchmarks that they complete."""
        self._unread += received
        self.has_begun |= _OPENING in self._unread
        self.has_ended = self._unread.rfind(_CLOSING) > self._unread.rfind(_OPENING)
        if version := _VERSION.search(self._unread):
            self.library_version = version[1].decode(errors="replace")
        raw_rows = _ROW.findall(self._unread)
        if len(raw_rows) < self._unread.count(_ROW_START):
            return []
        rest = self._unread.rpartition(raw_rows[-1])[2] if raw_rows else self._unread
        self._unread = rest[-_MOST_KEPT:]
        try:
            parsed = [row for raw in raw_rows for row in json_file.documents(os.fsdecode(raw))]
            return self._reports(parsed)
        except UnreadableError as error:
            raise PermbenchError(f"its report is damaged: {error}") from None


class Attempt(NamedTuple):
    name: str
    iterations: int  # for each thread


def attempts(log: bytes) -> list[Attempt]:
    """Returns each time that Google Benchmark has started a benchmark, going by its
    verbose log. It makes several attempts to find the number of iterations."""
    return [Attempt(os.fsdecode(name), int(count)) for name, count in _ATTEMPT.findall(log)]


def own_messages(stderr: str) -> list[str]:
    """Returns the lines of a program's standard error that are not Google Benchmark's."""
    lines = _LIBRARY_LOG.sub("", stderr).splitlines()
    return [line for line in lines if line and not google_preamble.has(line)]
