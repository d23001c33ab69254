"""Tells samples from statistics where Google Benchmark's rows do not say which they are.

That is so in all its CSV, and in its JSON before version 1.5. A statistic is named BASE_KIND, such
as `sort_mean`. The suffix proves nothing by itself, since a benchmark may be called `running_mean`,
so the iteration counts and the other rows are used as evidence.
"""

import re
from collections import defaultdict

from permbench.errors import tell

Row = dict[str, object]

_STATISTICS = ("mean", "median", "stddev", "cv")  # the built-in ones; a user can add more
# Google Benchmark appends these to the name that the user chose. So anything after them, such as
# `_mean`, comes from the library too.
_LIBRARY_SUFFIX = re.compile(r"/((\w+:)?[\d.]+[kMG]?|(real|manual|process)_time)$")


def _iterations(rows: list[Row]) -> set[str]:
    """Returns the rows' iteration counts. It leaves out 0, which old versions write for the
    standard deviation."""
    return {str(row["iterations"]) for row in rows if row.get("iterations")}


def _has_stopped(row: Row) -> bool:
    return row.get("error_occurred") is True or row.get("skipped") is True


class _Classifier:
    """Decides for each row, from all the rows of its file, whether it is a statistic."""

    def __init__(self, rows: list[Row]) -> None:
        self._by_name: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            self._by_name[str(row.get("name"))].append(row)
        splits = (name.rpartition("_") for name in self._by_name)
        bases = {base for base, _, kind in splits if kind in _STATISTICS}
        # Maps each benchmark that has statistics to the iteration counts that those rows carry.
        self._with_statistics = {
            base: counts for base in bases if (counts := self._marking_counts(base)) is not None
        }

    def _marking_counts(self, base: str) -> set[str] | None:
        """Returns the iteration counts that mark a benchmark's statistics, or None if it has no
        statistics.

        Rows count as statistics if they include a mean and a deviation with equal iterations, if
        the benchmark has more samples than rows of any one statistic, or if its name ends in a
        suffix of the library's.
        """
        kinds = {
            kind: rows for kind in _STATISTICS if (rows := self._by_name.get(f"{base}_{kind}"))
        }
        counts = list(filter(None, map(_iterations, kinds.values()))) or [set()]
        agreed = counts[0].intersection(*counts)
        if {"mean", "stddev"} <= kinds.keys() and (agreed or not counts[0]):
            return agreed
        has_samples = len(self._by_name.get(base, [])) > max(map(len, kinds.values()))
        return counts[0].union(*counts) if has_samples or _LIBRARY_SUFFIX.search(base) else None

    def _statistic_kind(self, row: Row, base: str) -> str | None:
        """Returns which statistic of `base` the row is, or None if it is a benchmark itself."""
        name = str(row["name"])
        kind, iterations = name[len(base) + 1 :], _iterations([row])
        if name in self._with_statistics and _iterations(self._by_name[name]) == iterations:
            return None
        agrees = iterations <= self._with_statistics[base] if iterations else kind in _STATISTICS
        return kind if agrees or row.get("time_unit") == "" else None

    def marks(self, row: Row) -> Row:
        """Returns the fields that a newer version would have added to the row."""
        name = str(row.get("name"))
        if name.endswith(("_BigO", "_RMS")) and not row.get("iterations"):
            return {"run_type": "aggregate"}
        base = name.rpartition("_")[0]
        while base and base not in self._with_statistics:
            base = base.rpartition("_")[0]
        kind = self._statistic_kind(row, base) if base else None
        if not kind:
            return {"run_type": "iteration"}
        marks: Row = {"run_type": "aggregate", "aggregate_name": kind}
        # In every version that writes a `_cv` row, a statistic's "iterations" is the number of
        # repetitions. In other versions it may not be, so it is set to 0 below.
        if f"{base}_cv" in self._by_name:
            return marks
        if kind not in _STATISTICS and base not in self._by_name:
            tell(
                f"warning: {name} is read as a statistic of {base}, as their iterations are "
                "equal; only the JSON of Google Benchmark 1.5 or later tells for sure"
            )
        return marks | {"iterations": 0}


def marked(rows: list[Row]) -> list[Row]:
    """Returns the rows, each with the `run_type` that a newer version would have written."""

    def is_unmarked(row: Row) -> bool:
        return "run_type" not in row and "aggregate_name" not in row

    classifier = _Classifier([row for row in rows if is_unmarked(row) and not _has_stopped(row)])
    return [
        row | ({"run_type": "iteration"} if _has_stopped(row) else classifier.marks(row))
        if is_unmarked(row)
        else row
        for row in rows
    ]
