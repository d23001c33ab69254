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
# The first comes from 1.8, with no line break after it. The second is what we asked it to log.
_LIBRARY_LOG = re.compile(
    r"(-- LOG\(0\): )?Value passed to --benchmark_min_time .*?seconds\.|-- LOG\(2\): .*"
)


class Stream:
    """Its JSON report, in pieces. On standard output, the program's own lines lie between them."""

    def __init__(self) -> None:
        self.has_begun = False
        self.library_version = ""
        self._unread = b""

    def feed(self, received: bytes) -> dict[str, list[Series]]:
        """The benchmarks that are now complete, by name."""
        self._unread += received
        self.has_begun |= b'"benchmarks": [' in self._unread
        if version := _VERSION.search(self._unread):
            self.library_version = version[1].decode(errors="replace")
        rows = _ROW.findall(self._unread)
        if len(rows) < self._unread.count(_ROW_START):
            return {}
        if rows or self.has_begun:  # keeps what may be the start of a row
            self._unread = self._unread[-len(_ROW_START) :]
        try:
            parsed = [row for each in rows for row in json_file.documents(os.fsdecode(each))]
            return google_benchmark.of_one_process({"benchmarks": parsed})
        except UnreadableError as error:
            raise PermbenchError(f"its report is damaged: {error}") from None


def attempts_at(name: str, log: bytes) -> int:
    """How often the library has begun to call the benchmark."""
    return log.count(os.fsencode(f"-- LOG(2): Running {name} for "))


def own_messages(stderr: str) -> list[str]:
    """The lines of a program's standard error, less those of the library."""
    lines = _LIBRARY_LOG.sub("", stderr).splitlines()
    return [line for line in lines if line and not google_preamble.has(line)]
