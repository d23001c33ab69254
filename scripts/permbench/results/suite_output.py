"""Reads what a Google Benchmark program writes while it is running."""

import os
import re

from permbench.errors import PermbenchError
from permbench.results import google_benchmark, google_preamble, json_file
from permbench.results.model import Series
from permbench.results.text_file import UnreadableError

_ROW_START = b'    {\n      "name": '
_ROW = re.compile(re.escape(_ROW_START) + rb".*?\n    \}", re.DOTALL)
_VERSION = re.compile(rb'"library_version": "([^"]*)"')
# Google Benchmark's own lines on standard error. The first is a warning of version 1.8, which has
# no line break after it. The second is the verbose log that permbench turns on.
_LIBRARY_LOG = re.compile(
    r"(-- LOG\(0\): )?Value passed to --benchmark_min_time .*?seconds\.|-- LOG\(2\): .*"
)


class Stream:
    """Parses a program's JSON report piece by piece, as it arrives. If the report goes to standard
    output, the program's own lines may lie between its rows."""

    def __init__(self) -> None:
        self.has_begun = False
        self.library_version = ""
        self._unread = b""

    def feed(self, received: bytes) -> dict[str, list[Series]]:
        """Takes the next bytes, and returns the benchmarks that they complete, by name."""
        self._unread += received
        self.has_begun |= b'"benchmarks": [' in self._unread
        if version := _VERSION.search(self._unread):
            self.library_version = version[1].decode(errors="replace")
        raw_rows = _ROW.findall(self._unread)
        if len(raw_rows) < self._unread.count(_ROW_START):
            return {}
        if raw_rows or self.has_begun:  # keeps what may be the start of a row
            self._unread = self._unread[-len(_ROW_START) :]
        try:
            parsed = [row for raw in raw_rows for row in json_file.documents(os.fsdecode(raw))]
            return google_benchmark.of_one_process({"benchmarks": parsed})
        except UnreadableError as error:
            raise PermbenchError(f"its report is damaged: {error}") from None


def attempts_at(name: str, log: bytes) -> int:
    """Counts how often Google Benchmark has started the benchmark, going by its verbose log."""
    return log.count(os.fsencode(f"-- LOG(2): Running {name} for "))


def own_messages(stderr: str) -> list[str]:
    """Returns the lines of a program's standard error that are not Google Benchmark's."""
    lines = _LIBRARY_LOG.sub("", stderr).splitlines()
    return [line for line in lines if line and not google_preamble.has(line)]
